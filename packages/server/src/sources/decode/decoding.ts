import type { Picture, RawFormat } from "../encode/ladder-encoder.ts";
import { SAMPLE_RATE } from "../encode/sound-encoder.ts";

export interface RawPicture {
  readonly kind: "picture";
  readonly timestamp: number;
  readonly picture: Picture;
  /** Frees the pixels, where they are outside the JavaScript heap. */
  readonly release?: () => void;
}

export interface RawSound {
  readonly kind: "sound";
  readonly timestamp: number;
  /** Stereo at 48 kHz, interleaved. */
  readonly samples: Float32Array;
}

export type RawPacket = RawPicture | RawSound;

export const CHANNELS = 2;

/** An input being decoded, no faster than its packets are taken. */
export interface Decoding {
  readonly format: RawFormat;
  /** Timestamps start near zero. Each kind is in order, and the two are roughly interleaved. */
  readonly packets: AsyncIterable<RawPacket>;
  close(): Promise<void>;
}

export function durationOf(samples: Float32Array): number {
  return (samples.length / CHANNELS / SAMPLE_RATE) * 1e6;
}

/** A stated time further than this from the count of samples is a real gap, not rounding. */
const TOLERANCE_MICROS = 25_000;

/** Containers round timestamps. This times sound by counting its samples, so that it has no seams. */
export class SoundClock {
  #next = Number.NEGATIVE_INFINITY;

  stamp(samples: Float32Array, stated: number): RawSound {
    const timestamp = Math.abs(stated - this.#next) < TOLERANCE_MICROS ? this.#next : stated;
    this.#next = timestamp + durationOf(samples);
    return { kind: "sound", timestamp, samples };
  }
}
