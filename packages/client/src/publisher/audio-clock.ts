import type { Micros } from "@weir/dccp";

/** Beyond this, audio was lost before it reached us, and the count of samples no longer tells the time. */
const MAX_ERROR: Micros = 40_000;
/** The share of an error that each reading removes: enough for any drift, too little to pass on jitter. */
const GAIN = 0.005;

/** Gives audio timestamps that step as evenly as its samples, yet stay on our clock. */
export class AudioClock {
  #fed: Micros = 0;
  #taken: Micros = 0;
  #origin: Micros | undefined;

  /** Audio that began at `capturedAt` went into the encoder. */
  onInput(capturedAt: Micros, duration: Micros): void {
    const origin = capturedAt - this.#fed;
    const error = origin - (this.#origin ?? Infinity);
    this.#origin = Math.abs(error) > MAX_ERROR ? origin : origin - (1 - GAIN) * error;
    this.#fed += duration;
  }

  /** The timestamp of the encoder's next packet. */
  onOutput(duration: Micros): Micros {
    const timestamp = (this.#origin ?? 0) + this.#taken;
    this.#taken += duration;
    return timestamp;
  }
}
