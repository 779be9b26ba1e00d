import type { BytesPerSecond, Micros } from "@weir/dccp";

/** Long enough for a flow that was granted a rate to show in the bytes sent. */
const INTERVAL: Micros = 500_000;

/** The server's part in Quick-Start, after RFC 4782 Appendix D: grant only what is neither in use nor promised. */
export class EgressBudget {
  readonly #budget: BytesPerSecond;
  #intervalStart: Micros = -Infinity;
  #bytes = 0;
  #lastRate: BytesPerSecond = 0;
  #granted: BytesPerSecond = 0;
  #lastGranted: BytesPerSecond = 0;

  constructor(budget: BytesPerSecond) {
    this.#budget = budget;
  }

  /** Bytes sent since the last call. */
  onSent(bytes: number, now: Micros): void {
    this.#bytes += bytes;
    const elapsed = now - this.#intervalStart;
    if (elapsed < INTERVAL) return;
    this.#lastRate = (this.#bytes * 1e6) / elapsed;
    this.#lastGranted = elapsed < 2 * INTERVAL ? this.#granted : 0;
    this.#intervalStart = now;
    this.#bytes = this.#granted = 0;
  }

  approve(requested: BytesPerSecond, now: Micros): BytesPerSecond {
    this.onSent(0, now);
    const spare = this.#budget - this.#lastRate - this.#lastGranted - this.#granted;
    const rate = Math.max(0, Math.min(requested, spare));
    this.#granted += rate;
    return rate;
  }
}
