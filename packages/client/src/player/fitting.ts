import type { Rendition } from "@weir/media";

/** What a player has a use for. */
export interface Box {
  /** Of its box, in device pixels. 0 if it cannot be seen. */
  readonly width: number;
  readonly height: number;
  /** The page's own limit. */
  readonly maxHeight: number;
}

/** The `maxHeight` to ask of the server: that of the smallest rendition that fills the box. */
export function heightFor(
  renditions: readonly Rendition[],
  { width, height, maxHeight }: Box,
): number | undefined {
  if (width === 0 || height === 0) return 0;
  const filling = renditions.find((one) => !one.derived && (one.width >= width || one.height >= height));
  const limit = Math.min(maxHeight, filling?.height ?? Infinity);
  return limit < (renditions.at(-1)?.height ?? 0) ? limit : undefined;
}
