/** A set of whole numbers, as ranges in rising order. Additions near the top are the quickest. */
export class Ranges {
  /** The first number of each range, then the one after its last. */
  readonly #edges: number[] = [];

  get count(): number {
    return this.#edges.length >> 1;
  }

  start(index: number): number {
    return this.#edges[2 * index] as number;
  }

  end(index: number): number {
    return this.#edges[2 * index + 1] as number;
  }

  has(value: number): boolean {
    let index = this.count - 1;
    while (index >= 0 && this.start(index) > value) index--;
    return index >= 0 && value < this.end(index);
  }

  add(start: number, end: number): void {
    let last = this.count - 1;
    while (last >= 0 && this.start(last) > end) last--;
    let first = last + 1;
    while (first > 0 && this.end(first - 1) >= start) first--;
    const edges = this.#edges;
    if (first > last) edges.splice(2 * first, 0, start, end);
    else {
      edges[2 * first] = Math.min(start, this.start(first));
      edges[2 * first + 1] = Math.max(end, this.end(last));
      if (last > first) edges.splice(2 * first + 2, 2 * (last - first));
    }
  }

  /** Removes the lowest range, and gives its end. */
  shift(): number {
    return this.#edges.splice(0, 2)[1] as number;
  }
}
