import type { Target } from "../shared/targets.ts";

export interface Part {
  readonly title: string;
  /** Markdown: the method, then tables. */
  readonly paragraphs: readonly string[];
  /** The figures behind the tables, unrounded. */
  readonly data: unknown;
  readonly targets: readonly Target[];
}

/** Bytes of payload in every flow here, so that rates compare like with like. */
export const PACKET_SIZE = 1100;

export function seeds(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}
