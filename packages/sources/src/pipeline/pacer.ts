/** All times are microseconds. After a longer stall a recording carries on from where it was, and does not rush. */
const MAX_LATE = 300_000;
/** A live input may be this much quicker than it has ever been, and not be held. */
const SLACK = 100_000;
/** A sender's speed is judged over each `window`. Under `most` times real time, it is live and not fast. */
const SPEED = { window: 250_000, most: 1.5 };
/** What a live input may gain on the clock: a backlog at once, and then a share of real time. */
const GAIN = { backlog: 4e6, share: 0.01 };

/** Says when each time on the timeline is due. It does no I/O. */
export class InputPacer {
  /** The input is being held to the speed of the clock. */
  holding = false;
  readonly #live: boolean;
  /** The clock's reading when time 0 is due. */
  #origin: number | undefined;
  #window: { at: number; time: number; furthest: number; origin: number } | undefined;
  #credit = GAIN.backlog;

  constructor(live: boolean) {
    this.#live = live;
  }

  /** A live input sets the pace itself, unless it is too fast. */
  onArrival(time: number, now: number): void {
    if (!this.#live) return;
    this.#origin ??= now - time;
    this.#window ??= { at: now, time, furthest: time, origin: Infinity };
    const window = this.#window;
    window.furthest = Math.max(window.furthest, time);
    window.origin = Math.min(window.origin, now - time);
    const elapsed = now - window.at;
    if (elapsed < SPEED.window) return;
    this.#window = { at: now, time: window.furthest, furthest: window.furthest, origin: Infinity };
    this.#credit = Math.min(GAIN.backlog, this.#credit + GAIN.share * elapsed);
    const gain = Math.max(0, this.#origin - window.origin);
    this.holding = gain > this.#credit + SLACK;
    if (gain > this.#credit || window.furthest - window.time > SPEED.most * elapsed) return;
    this.#origin -= gain;
    this.#credit -= gain;
  }

  /** How long until `time` is due; 0 or less if it is. */
  waitFor(time: number, now: number): number {
    if (this.#origin === undefined || (!this.#live && now - this.#origin - time > MAX_LATE))
      this.#origin = now - time;
    return this.#origin + time - now - (this.#live ? SLACK : 0);
  }
}
