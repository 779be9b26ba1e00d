import type { Micros } from "@weir/dccp";

const WINDOW: Micros = 2_000_000;
/** A smaller change is jitter, and not worth disturbing the encoder for. */
const TOLERANCE = 0.15;

/** The rate at which frames really come. Encoders share out their bits by the rate that they are told. */
export class FrameRate {
  /** Frames a second. */
  value = 30;
  #start: Micros | undefined;
  #frames = 0;

  onFrame(now: Micros): void {
    if (this.#start !== undefined) {
      this.#frames++;
      if (now - this.#start < WINDOW) return;
      const measured = Math.max(5, (this.#frames * 1e6) / (now - this.#start));
      if (Math.abs(measured / this.value - 1) > TOLERANCE) this.value = Math.round(measured);
    }
    this.#start = now;
    this.#frames = 0;
  }
}
