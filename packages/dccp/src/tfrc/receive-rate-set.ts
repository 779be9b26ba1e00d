import type { BytesPerSecond, Micros } from "../units.ts";

const MAX_ENTRIES = 8;

/** X_recv_set (RFC 5348 §4.3). Only its maximum is read, so an entry that a newer one beats is dropped. */
export class ReceiveRateSet {
  /** Oldest and largest first. */
  #entries: { rate: BytesPerSecond; time: Micros }[] = [{ rate: Number.POSITIVE_INFINITY, time: 0 }];

  get max(): BytesPerSecond {
    return this.#entries[0]?.rate ?? 0;
  }

  /** The largest rate that was really reported. */
  get maxFinite(): BytesPerSecond {
    return this.#entries.find(({ rate }) => Number.isFinite(rate))?.rate ?? 0;
  }

  update(rate: BytesPerSecond, rtt: Micros, now: Micros): void {
    this.#entries = this.#entries.filter((entry) => entry.rate > rate && now - entry.time <= 2 * rtt);
    this.#entries.length = Math.min(this.#entries.length, MAX_ENTRIES - 1);
    this.#entries.push({ rate, time: now });
  }

  replace(rate: BytesPerSecond, now: Micros): void {
    this.#entries = [{ rate, time: now }];
  }
}
