import type { Micros } from "../units.ts";
import { COUNTS_PER_RTT } from "./receiver-rtt.ts";

const MAX_STEP = 5;

/** The sender's window counter (RFC 4342 §8.1). It only grows; CCVal is its low four bits. */
export class WindowCounter {
  #value = 0;
  #changedAt: Micros = Number.NaN;
  #atLeast = 0;

  /** The counter for a data packet that leaves now. */
  next(rtt: Micros, now: Micros): number {
    if (Number.isNaN(this.#changedAt)) this.#changedAt = now;
    const quarters = Math.floor(((now - this.#changedAt) * COUNTS_PER_RTT) / rtt);
    const step = Math.min(Math.max(quarters, this.#atLeast - this.#value), MAX_STEP);
    if (step > 0) {
      this.#value += step;
      this.#changedAt = now;
    }
    return this.#value;
  }

  /** A packet sent with `counter` was acknowledged, so a round trip has passed since. */
  onAcknowledged(counter: number): void {
    this.#atLeast = Math.max(this.#atLeast, counter + COUNTS_PER_RTT);
  }
}
