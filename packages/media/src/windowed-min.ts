import type { Micros } from "@weir/dccp";

/** The least value of a recent span of time, kept as a few buckets. */
export class WindowedMin {
  readonly #bucketSpan: Micros;
  readonly #buckets: number[];
  #bucketStart: Micros = -Infinity;

  constructor(span: Micros, buckets: number) {
    this.#bucketSpan = span / buckets;
    this.#buckets = new Array(buckets).fill(Infinity);
  }

  forget(): void {
    this.#buckets.fill(Infinity);
  }

  /** Time passes only with samples, so a silence forgets no more than one bucket. */
  add(value: number, now: Micros): number {
    const buckets = this.#buckets;
    if (now - this.#bucketStart >= this.#bucketSpan) {
      this.#bucketStart = now;
      buckets.copyWithin(1, 0);
      buckets[0] = value;
    } else if (value < (buckets[0] as number)) buckets[0] = value;
    let least = Infinity;
    for (const bucket of buckets) if (bucket < least) least = bucket;
    return least;
  }
}
