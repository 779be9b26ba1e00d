import type { Micros } from "@weir/dccp";

/** Opus's own rate, in samples a second. The browser converts to and from the sound card's. */
export const SAMPLE_RATE = 48_000;

export function toSamples(time: Micros): number {
  return (time * SAMPLE_RATE) / 1e6;
}

export function toMicros(samples: number): Micros {
  return (samples * 1e6) / SAMPLE_RATE;
}
