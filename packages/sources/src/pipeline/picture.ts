import {
  AV_FRAME_FLAG_INTERLACED,
  AVCOL_SPC_BT709,
  AVCOL_SPC_SMPTE170M,
  AVCOL_SPC_UNSPECIFIED,
  AVCOL_TRC_ARIB_STD_B67,
  AVCOL_TRC_SMPTE2084,
  type AVColorSpace,
} from "node-av/constants";
import { avGetPixFmtName, type Frame } from "node-av/lib";
import type { DisplaySize } from "../ladder.ts";

/** The long side over the short. */
const MAX_SHAPE = 20;
/** Untagged pictures up to this many lines are standard television, whose colours are BT.601's. */
const STANDARD_LINES = 576;

export interface Picture {
  readonly timestamp: number;
  /** As it is to be shown: upright, with square pixels. */
  readonly size: DisplaySize;
  /** The filters that turn it upright. */
  readonly upright: readonly string[];
  /** The caller frees it. It is asked for only if someone is watching. */
  frame(): Frame;
  free(): void;
}

/** Takes `frame` over. Throws if no screen could show it. */
export function pictureOf(frame: Frame, timestamp: number, upright: readonly string[]): Picture {
  const { num, den } = frame.sampleAspectRatio;
  const [across, down] = [frame.width * (num > 0 && den > 0 ? num / den : 1), frame.height];
  if (Math.max(across / down, down / across) > MAX_SHAPE) {
    throw new Error(
      `its picture of ${Math.round(across)}x${down} is over the limit of ${MAX_SHAPE}:1 in shape`,
    );
  }
  const size = isTurned(upright) ? { width: down, height: across } : { width: across, height: down };
  return { timestamp, size, upright, frame: () => frame.clone() as Frame, free: () => frame.free() };
}

/** From a display matrix (ISO 14496-12 §6.2.2), to the nearest quarter turn. */
export function uprightFilters(matrix: Buffer | null): string[] {
  if (!matrix || matrix.length < 20) return [];
  const [a = 0, b = 0, , c = 0, d = 0] = [0, 1, 2, 3, 4].map((index) => matrix.readInt32LE(4 * index));
  if (Math.abs(b) <= Math.abs(a)) return [...(a < 0 ? ["hflip"] : []), ...(d < 0 ? ["vflip"] : [])];
  if (b > 0) return [c > 0 ? "transpose=cclock_flip" : "transpose=clock"];
  return [c < 0 ? "transpose=clock_flip" : "transpose=cclock"];
}

function isTurned(upright: readonly string[]): boolean {
  return upright[0]?.startsWith("transpose") === true;
}

/** The filter that takes such frames in. */
export function sourceFilter({ width, height, format, colorSpace, colorRange }: Frame): string {
  return `buffer=video_size=${width}x${height}:pix_fmt=${format}:time_base=1/1000000:colorspace=${colorSpace}:range=${colorRange}`;
}

/** The filters that make `frame` progressive 8-bit 4:2:0 of `size`, and the colour matrix that it then has. */
export function conversionOf(
  frame: Frame,
  upright: readonly string[],
  size: DisplaySize,
): { filters: string[]; matrix: AVColorSpace } {
  const { width, height, format, colorSpace, colorTrc } = frame;
  const isHdr = colorTrc === AVCOL_TRC_SMPTE2084 || colorTrc === AVCOL_TRC_ARIB_STD_B67;
  const isRgb = /rgb|bgr|gbr|pal/.test(
    avGetPixFmtName(format as Parameters<typeof avGetPixFmtName>[0]) ?? "",
  );
  const [across, down] = isTurned(upright) ? [size.height, size.width] : [size.width, size.height];
  const filters = [
    sourceFilter(frame),
    ...(frame.hasFlags(AV_FRAME_FLAG_INTERLACED) ? ["yadif", "settb=1/1000000"] : []),
    `scale=${across}:${down}:out_range=tv${isRgb ? ":out_color_matrix=bt709" : ""}`,
    ...(isHdr
      ? ["format=yuv420p10le", "tonemapx=tonemap=bt2390:desat=0:t=bt709:m=bt709:p=bt709:format=yuv420p"]
      : []),
    ...upright,
    "format=yuv420p",
    "buffersink",
  ];
  // Stating the matrix costs nothing, where converting it would cost more than the scaling.
  const assumed = Math.min(width, height) <= STANDARD_LINES ? AVCOL_SPC_SMPTE170M : AVCOL_SPC_BT709;
  const own = colorSpace === AVCOL_SPC_UNSPECIFIED ? assumed : colorSpace;
  return { filters, matrix: isHdr || isRgb ? AVCOL_SPC_BT709 : own };
}
