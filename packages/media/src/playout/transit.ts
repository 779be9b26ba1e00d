import type { Micros } from "@weir/dccp";
import { RecentPeaks } from "./recent-peaks.ts";
import { TransitWindow } from "./transit-window.ts";

/** A frame this much later than usual was held up by an outage, and says nothing about the next. */
export const STALE: Micros = 1_000_000;
/** Rare delays further than this above the usual are cheaper to suffer than to wait for. */
const MAX_MARGIN = { video: 25_000, audio: 200_000 };
/** With more than one copy of each frame on its way the path is losing much, and any stall will come again. */
const LOSSY_MARGIN: Micros = 30_000;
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
  readonly #recent = new TransitWindow(24);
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
      this.#recent.clear();
      this.#peaks = new RecentPeaks();
      this.figures = undefined;
    }
    this.#staleSince = Infinity;
    if (now - this.heardAt > STALE && this.heardAt > -Infinity) this.resumedAt = now;
    this.heardAt = now;
    this.#history.add(transit);
    this.#recent.add(transit);
    this.#peaks.add(transit, now);
    return true;
  }

  /** Nothing while no frames are coming. */
  measure(now: Micros, leastMargin: Micros = 0): TransitFigures | undefined {
    if (now - this.heardAt > STALE) return undefined;
    const history = this.#history.quantiles();
    const recent = this.#recent.quantiles();
    const usual = recent(0.25);
    const most = usual + MAX_MARGIN[this.#kind];
    const peaks = this.#peaks;
    const needed =
      this.#kind === "video"
        ? Math.max(usual, Math.min(most, history(FRAMES_ON_TIME)))
        : Math.max(
            recent(0.85),
            usual + leastMargin,
            Math.min(most, peaks.recurring),
            leastMargin > LOSSY_MARGIN ? Math.min((usual + most) / 2, peaks.latest) : -Infinity,
            peaks.frequent,
          );
    const lasting = Math.min(needed, history(0.3) + MAX_MARGIN[this.#kind]);
    this.figures = { quickest: history(0), lasting, needed };
    return this.figures;
  }
}
