import type { Micros } from "@weir/dccp";

const SPAN: Micros = 500_000;
const SPANS = 32;
/** A page that has just opened stalls in ways that it will not again. */
const WARM_UP_SPANS = 4;
const LATEST_SPANS = 8;

/** The longest transit of each half second, for the last 16 seconds. */
export class RecentPeaks {
  readonly #peaks: Micros[] = [];
  #spans = 0;
  #spanEnd: Micros = -Infinity;

  /** The highest of the last four seconds. */
  get latest(): Micros {
    return Math.max(...this.#peaks.slice(-LATEST_SPANS));
  }

  /** The highest transit that has come twice: a stall that came once is not worth a buffer. */
  get recurring(): Micros {
    const peaks = this.#peaks;
    const highest = peaks.indexOf(Math.max(...peaks));
    // One stall may lie across two spans.
    return Math.max(...peaks.filter((_, span) => Math.abs(span - highest) > 1));
  }

  /** The transit that is reached in a sixth of the spans. */
  get frequent(): Micros {
    return this.#peaks.toSorted((a, b) => b - a)[Math.floor(SPANS / 6)] ?? -Infinity;
  }

  add(transit: Micros, now: Micros): void {
    const peaks = this.#peaks;
    if (now >= this.#spanEnd) {
      this.#spanEnd = now + SPAN;
      if (this.#spans++ === WARM_UP_SPANS) peaks.length = 0;
      if (peaks.push(transit) > SPANS) peaks.shift();
    } else peaks.push(Math.max(transit, peaks.pop() as Micros));
  }
}
