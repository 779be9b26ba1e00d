import { availableParallelism } from "node:os";
import type { Rendition } from "@weir/media";
import type { SourceOptions } from "./options.ts";

/** Of a picture as it is to be shown: upright, with square pixels. */
export interface DisplaySize {
  readonly width: number;
  readonly height: number;
}

export type Rung = Rendition & { readonly minBitrate: number };

/** Neighbours overlap, so that a viewer near a boundary need not switch back and forth. */
const STEPS = [
  { height: 180, minBitrate: 100_000, bitrate: 350_000, level: 30 },
  { height: 270, minBitrate: 250_000, bitrate: 800_000, level: 30 },
  { height: 360, minBitrate: 600_000, bitrate: 2_500_000, level: 31 },
  { height: 540, minBitrate: 1_400_000, bitrate: 3_200_000, level: 32 },
  { height: 720, minBitrate: 2_200_000, bitrate: 4_500_000, level: 40 },
  { height: 1080, minBitrate: 3_800_000, bitrate: 8_000_000, level: 42 },
] as const;

/** A picture with up to this many times a step's pixels takes that step at its own size. */
const SLACK = 1.3;
const MIN_SIDE = 16;

/** The pixels in the best rendition of a large picture. */
export function pixelBudget({ maxHeight }: SourceOptions, cores: number = availableParallelism()): number {
  return pixelsAt(Math.min(maxHeight ?? (cores >= 6 ? 1080 : cores >= 2 ? 720 : 360), 1080));
}

export function planLadder(picture: DisplaySize, options: SourceOptions, cores?: number): Rung[] {
  const pixels = picture.width * picture.height;
  const best = Math.min(pixels, pixelBudget(options, cores));
  const ladder: Rung[] = [];
  for (const { height, level, ...rates } of STEPS) {
    const isBest = pixelsAt(height) * SLACK >= best;
    const scale = Math.sqrt((isBest ? best : pixelsAt(height)) / pixels);
    const side = (length: number): number => Math.max(MIN_SIDE, 2 * Math.round((length * scale) / 2));
    const codec = `avc1.6400${level.toString(16)}`;
    ladder.push({ codec, width: side(picture.width), height: side(picture.height), ...rates });
    if (isBest) break;
  }
  return ladder.slice(-(options.renditions ?? ladder.length));
}

function pixelsAt(height: number): number {
  return (height * height * 16) / 9;
}
