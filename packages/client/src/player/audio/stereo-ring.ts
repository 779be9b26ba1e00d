/** Samples that `bestMatch` compares: 5 ms. */
const MATCH_LENGTH = 240;

/** The last stretch of a stereo signal, indexed by a position that only grows. */
export class StereoRing {
  /** The position after the newest sample. */
  end = 0;
  readonly #planes: readonly [Float32Array, Float32Array];
  readonly #mask: number;

  /** It holds 2 ** `bits` samples. */
  constructor(bits: number) {
    this.#planes = [new Float32Array(1 << bits), new Float32Array(1 << bits)];
    this.#mask = (1 << bits) - 1;
  }

  push(left: number, right: number): void {
    const index = this.end++ & this.#mask;
    this.#planes[0][index] = left;
    this.#planes[1][index] = right;
  }

  /** Leaves a hole up to `position`. */
  skipTo(position: number): void {
    this.end = Math.max(this.end, position - this.#mask - 1);
    while (this.end < position) this.push(Number.NaN, Number.NaN);
  }

  /** NaN in a hole, or outside what is held. */
  at(channel: 0 | 1, position: number): number {
    const held = position < this.end && position >= this.end - this.#mask - 1;
    return held ? (this.#planes[channel][position & this.#mask] as number) : Number.NaN;
  }

  /** The signal between its samples, by a Catmull-Rom spline. */
  interpolate(channel: 0 | 1, position: number): number {
    const index = Math.floor(position);
    const t = position - index;
    const a = this.at(channel, index - 1);
    const b = this.at(channel, index);
    const c = this.at(channel, index + 1);
    const d = this.at(channel, index + 2);
    return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  }

  /** The position from `first` to `last` at which the signal so far is most like that at `anchor`. */
  bestMatch(anchor: number, first: number, last: number): number {
    let best = (first + last) / 2;
    let leastDistance = Infinity;
    for (let candidate = first; candidate <= last; candidate++) {
      let distance = 0;
      for (let back = 1; back <= MATCH_LENGTH && distance < leastDistance; back += 3) {
        const left = this.at(0, anchor - back) - this.at(0, candidate - back);
        const right = this.at(1, anchor - back) - this.at(1, candidate - back);
        distance += left * left + right * right;
      }
      if (distance < leastDistance) {
        leastDistance = distance;
        best = candidate;
      }
    }
    return Math.round(best);
  }
}
