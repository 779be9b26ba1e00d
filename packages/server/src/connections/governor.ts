import { WeirError } from "@weir/session";

export const LOOK_INTERVAL_MS = 250;
/** With fewer viewers, they are not what fills the core, and sending them away would mend nothing. */
const LEAST_AUDIENCE = 10;
/** The share of a core that a newcomer is taken to need, until its cost shows in the readings. */
const NEWCOMER_COST = 0.004;
/** How much of the earlier readings, and of that allowance, is left after each look. */
const MEMORY = 0.75;
/** Viewers are sent away when work waits this long on average, for so many looks in a row. */
const LATE = { waitMs: 25, looks: 4 };
const SHED_SHARE = 0.05;

/** Over one interval. */
export interface Reading {
  /** The share of the time that the thread was busy, with Weir's work or the application's. */
  readonly busy: number;
  /** How long due work waited for its turn, on average. */
  readonly waitMs: number;
}

/** Decides from the server's own load whether it can take another viewer, or must lose some. It does no I/O. */
export class LoadGovernor {
  /** Smoothed `Reading.busy`. */
  load = 0;
  readonly #maxLoad: number;
  #promised = 0;
  #lateLooks = 0;

  /** With a `maxLoad` of 1 it turns nobody away. */
  constructor(maxLoad: number) {
    this.#maxLoad = maxLoad >= 1 ? Infinity : maxLoad;
  }

  isFull(viewers: number): boolean {
    return viewers >= LEAST_AUDIENCE && this.load + this.#promised >= this.#maxLoad;
  }

  onAdmitted(): void {
    this.#promised += NEWCOMER_COST;
  }

  /** Gives how many viewers to send away. */
  look({ busy, waitMs }: Reading, viewers: number): number {
    this.load = MEMORY * this.load + (1 - MEMORY) * busy;
    this.#promised *= MEMORY;
    // Waiting while there is time to spare comes of the application's long turns, and not of too many viewers.
    this.#lateLooks = waitMs > LATE.waitMs && busy >= this.#maxLoad ? this.#lateLooks + 1 : 0;
    if (this.#lateLooks < LATE.looks) return 0;
    // Half the run stands, so that a deep overload is left quickly.
    this.#lateLooks = LATE.looks / 2;
    return Math.max(0, Math.min(viewers - LEAST_AUDIENCE, Math.ceil(SHED_SHARE * viewers)));
  }
}

export function overloaded(): WeirError {
  return new WeirError("overloaded", "the server is full; trying again shortly");
}
