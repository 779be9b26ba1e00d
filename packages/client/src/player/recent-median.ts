const KEPT = 15;

/** The median of the last few samples, which one slow frame cannot move. */
export class RecentMedian {
  readonly #samples: number[] = [];

  get value(): number | undefined {
    return this.#samples.toSorted((a, b) => a - b)[this.#samples.length >> 1];
  }

  add(sample: number): void {
    if (this.#samples.push(sample) > KEPT) this.#samples.shift();
  }
}
