import { setTimeout as sleep } from "node:timers/promises";

/** After a longer stall the timeline carries on from where it was, instead of rushing to catch up. */
const MAX_LATE_MICROS = 300_000;

/** Releases a timeline at the speed of the clock. */
export class Pacer {
  readonly #signal: AbortSignal;
  /** The clock's reading at timestamp 0, in microseconds. */
  #origin: number | undefined;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  /** Resolves when `timestamp` is due. Rejects once the signal has aborted. */
  async until(timestamp: number): Promise<void> {
    const now = performance.now() * 1000;
    if (this.#origin === undefined || now - this.#origin - timestamp > MAX_LATE_MICROS)
      this.#origin = now - timestamp;
    const early = this.#origin + timestamp - now;
    if (early > 500) await sleep(early / 1000, undefined, { signal: this.#signal });
    this.#signal.throwIfAborted();
  }
}
