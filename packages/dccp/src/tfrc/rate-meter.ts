import type { BytesPerSecond, Micros } from "../units.ts";

const BUCKETS = 16;
const BUCKETS_PER_WINDOW = 8;
const [FIRST, LAST, BYTES, FIELDS] = [0, 1, 2, 3];

/** Bytes over the last round trip, whenever it is asked (RFC 4342 errata 610 and 611). */
export class RateMeter {
  /** For each bucket: its first and last packets' times, and its bytes. */
  readonly #buckets = new Float64Array(BUCKETS * FIELDS).fill(Number.NEGATIVE_INFINITY);
  #newest = 0;

  add(size: number, window: Micros, now: Micros): void {
    const buckets = this.#buckets;
    let at = this.#newest * FIELDS;
    if (now - (buckets[at + FIRST] as number) > window / BUCKETS_PER_WINDOW) {
      this.#newest = (this.#newest + 1) % BUCKETS;
      at = this.#newest * FIELDS;
      buckets[at + FIRST] = now;
      buckets[at + BYTES] = 0;
    }
    buckets[at + LAST] = now;
    buckets[at + BYTES] = (buckets[at + BYTES] as number) + size;
  }

  rate(window: Micros, now: Micros): BytesPerSecond {
    const from = now - window;
    let bytes = 0;
    let first = now;
    for (let age = 0; age < BUCKETS; age++) {
      const at = ((this.#newest + BUCKETS - age) % BUCKETS) * FIELDS;
      const last = this.#buckets[at + LAST] as number;
      if (last <= from) return (bytes * 1e6) / window;
      first = this.#buckets[at + FIRST] as number;
      const share = first > from ? 1 : (last - from) / (last - first);
      bytes += share * (this.#buckets[at + BYTES] as number);
    }
    // The window has grown faster than the buckets, which reach back only this far.
    return (bytes * 1e6) / Math.min(window, Math.max(now - first, 1));
  }
}
