import type { Micros } from "@weir/dccp";

/** Browsers assume the same. RFC 9002's 333 ms would make one lost handshake packet cost a second. */
const INITIAL_RTT: Micros = 100_000;
const GRANULARITY: Micros = 1000;

/** RFC 9002 §5. */
export class Rtt {
  smoothed: Micros = INITIAL_RTT;
  #latest: Micros = INITIAL_RTT;
  #variation: Micros = INITIAL_RTT / 2;
  #min: Micros = Infinity;

  /** No more than the round trip is now: it follows a fall at once, and a rise slowly. */
  get floor(): Micros {
    return this.#min === Infinity ? 0 : Math.min(this.#latest, this.smoothed);
  }

  /** §6.1.2. */
  get lossDelay(): Micros {
    return Math.max((9 / 8) * Math.max(this.smoothed, this.#latest), GRANULARITY);
  }

  /** §6.2.1, without the peer's max_ack_delay. */
  get probeTimeout(): Micros {
    return this.smoothed + Math.max(4 * this.#variation, GRANULARITY);
  }

  add(sample: Micros, ackDelay: Micros): void {
    const isFirst = this.#min === Infinity;
    this.#min = Math.min(this.#min, sample);
    const adjusted = Math.max(this.#min, sample - ackDelay);
    this.#latest = adjusted;
    if (isFirst) {
      this.smoothed = sample;
      this.#variation = sample / 2;
    } else {
      this.#variation += (Math.abs(this.smoothed - adjusted) - this.#variation) / 4;
      this.smoothed += (adjusted - this.smoothed) / 8;
    }
  }
}
