import type { Micros } from "@weir/dccp";
import { WindowedMin } from "../windowed-min.ts";
import { RecentPeaks } from "./recent-peaks.ts";
import { TransitWindow } from "./transit-window.ts";

/** A frame this much later than usual was held up by an outage, and says nothing about the next. */
export const STALE: Micros = 1_000_000;
/** A picture that is further than this behind the usual is better shown late than waited for. */
const PICTURE_MARGIN: Micros = 25_000;
/** The usual transit is the least of this long. It follows a queue up, and a burst after a stall does not raise it. */
const USUAL_SPAN: Micros = 500_000;
/** The share of pictures that should be on time. */
const FRAMES_ON_TIME = 0.7;

/** All with the offset between the two clocks in them. */
export interface TransitFigures {
  readonly quickest: Micros;
  /** What transit has been for a while, whatever it is just now, with room for jitter. */
  readonly lasting: Micros;
  /** What the buffer should allow for. */
  readonly needed: Micros;
}

/** How long one kind of frame takes from its timestamp to its arrival. */
export class Transit {
  heardAt: Micros = -Infinity;
  /** When frames last came again after a silence. */
  resumedAt: Micros = -Infinity;
  /** As of the last `measure`; absent before it, and after a step that makes them void. */
  figures: TransitFigures | undefined;
  readonly #kind: "video" | "audio";
  readonly #history = new TransitWindow(120);
  readonly #least = new WindowedMin(USUAL_SPAN, 5);
  #usual: Micros = 0;
  #peaks = new RecentPeaks();
  #staleSince: Micros = Infinity;

  constructor(kind: "video" | "audio") {
    this.#kind = kind;
  }

  /** Returns whether the frame is fresh. */
  add(transit: Micros, now: Micros): boolean {
    const lateness = transit - (this.figures?.needed ?? transit);
    if (lateness > STALE) {
      this.#staleSince = Math.min(this.#staleSince, now);
      if (now - this.#staleSince < STALE) return false;
    }
    // The path or the sender's clock has changed: a step up that has lasted, or a step down.
    if (Math.abs(lateness) > STALE) {
      this.#history.clear();
      this.#least.forget();
      this.#peaks = new RecentPeaks();
      this.figures = undefined;
    }
    this.#staleSince = Infinity;
    if (now - this.heardAt > STALE && this.heardAt > -Infinity) this.resumedAt = now;
    // After a silence the late frames are all that there is to play.
    if (now - this.heardAt > USUAL_SPAN / 2) this.#least.forget();
    this.heardAt = now;
    this.#history.add(transit);
    this.#usual = this.#least.add(transit, now);
    this.#peaks.add(transit, now);
    return true;
  }

  /** Nothing while no frames are coming. */
  measure(now: Micros, leastMargin: Micros = 0): TransitFigures | undefined {
    if (now - this.heardAt > STALE) return undefined;
    const history = this.#history.quantiles();
    const usual = this.#usual;
    const needed =
      this.#kind === "video"
        ? Math.max(usual, Math.min(usual + PICTURE_MARGIN, history(FRAMES_ON_TIME)))
        : Math.max(usual + leastMargin, this.#peaks.worthAwaiting(usual, now));
    const lasting = Math.min(needed, history(0.3) + PICTURE_MARGIN);
    this.figures = { quickest: history(0), lasting, needed };
    return this.figures;
  }
}
