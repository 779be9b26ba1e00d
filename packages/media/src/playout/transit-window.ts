import type { Micros } from "@weir/dccp";

/** The last few transit times: arrival less timestamp, so the offset between the clocks is in all of them. */
export class TransitWindow {
  readonly #ring: Float64Array;
  #count = 0;

  constructor(size: number) {
    this.#ring = new Float64Array(size);
  }

  get size(): number {
    return Math.min(this.#count, this.#ring.length);
  }

  add(transit: Micros): void {
    this.#ring[this.#count++ % this.#ring.length] = transit;
  }

  clear(): void {
    this.#count = 0;
  }

  /** Quantiles of what the window holds now. It must not be empty. */
  quantiles(): (share: number) => Micros {
    const sorted = this.#ring.slice(0, this.size).sort();
    return (share) => sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))] as Micros;
  }
}
