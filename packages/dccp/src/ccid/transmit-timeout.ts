import type { Micros } from "../units.ts";

const INITIAL_TIMEOUT: Micros = 3e6;
const MAX_TIMEOUT: Micros = 64e6;
/** A lone packet's Ack may be held this long (RFC 4340 §11.3), which RTT samples leave out. */
const MAX_ACK_DELAY: Micros = 200e3;

/** TCP's RTT and timeout estimator (RFC 2988), without its one-second minimum (RFC 4341 §5). */
export class TransmitTimeout {
  smoothed: Micros | undefined;
  #deviation: Micros = 0;
  #sampledAt: Micros = 0;
  #hasDataSample = false;
  #backoff = 1;

  get value(): Micros {
    const base =
      this.smoothed === undefined
        ? INITIAL_TIMEOUT
        : this.smoothed + Math.max(4 * this.#deviation, MAX_ACK_DELAY);
    return Math.min(base * this.#backoff, MAX_TIMEOUT);
  }

  /** Takes at most one sample a round trip. */
  add(sample: Micros, ofData: boolean, now: Micros): void {
    if (this.smoothed === undefined || !this.#hasDataSample) {
      this.smoothed = sample;
      this.#deviation = sample / 2;
      this.#hasDataSample = ofData;
    } else if (now - this.#sampledAt >= Math.min(sample, this.smoothed)) {
      this.#deviation += (Math.abs(sample - this.smoothed) - this.#deviation) / 4;
      this.smoothed += (sample - this.smoothed) / 8;
    } else {
      return;
    }
    this.#sampledAt = now;
  }

  backOff(): void {
    if (this.value < MAX_TIMEOUT) this.#backoff *= 2;
  }

  onProgress(): void {
    this.#backoff = 1;
  }
}
