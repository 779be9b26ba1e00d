import { type LinkSettings, seededRandom } from "@weir/sim";

/** Random choices for one trial. Ranges are even on a logarithmic scale. */
export class Draw {
  readonly seed: number;
  readonly #random: () => number;

  constructor(seed: number) {
    this.seed = seed;
    this.#random = seededRandom(seed);
  }

  between(least: number, most: number): number {
    return Number((least * (most / least) ** this.#random()).toPrecision(2));
  }

  /** A path with no fault but its size. */
  link(mostMbps = 20): LinkSettings & { mbps: number; delayMs: number } {
    return {
      mbps: this.between(0.8, mostMbps),
      delayMs: this.between(8, 80),
      queueMs: this.between(60, 600),
    };
  }
}
