import type { Micros } from "@weir/dccp";

/** With no report for this long, and for four round trips, the path is down. */
const SILENCE: Micros = 700_000;
/** RFC 5634 §2.1.1: the least time between Quick-Start requests. It doubles with each that does not last. */
const QUICK_START_INTERVAL: Micros = 6_000_000;
/** Connections that last this long have ended the trouble, and the back-off is forgotten. */
const STEADY: Micros = 10_000_000;
const MAX_BACKOFF = 8;

/**
 * When a sender gives its connections up for new ones. After an outage TFRC would take the losses for
 * congestion, and climb back for many seconds; new connections start as TCP does after a timeout. They also
 * forget what the old ones knew, so doing it again backs off, and the Quick-Start Interval carries over.
 */
export class Outages {
  #backoff = 1;
  #reopenedAt: Micros = -Infinity;
  #quickStartAt: Micros;

  /** The first connection asks for Quick-Start now. */
  constructor(now: Micros) {
    this.#quickStartAt = now;
  }

  isDown(silentSince: Micros, rtt: Micros, now: Micros): boolean {
    if (silentSince !== Infinity && silentSince - this.#reopenedAt > STEADY * this.#backoff)
      this.#backoff = 1;
    return now - silentSince > this.#backoff * Math.max(SILENCE, 4 * rtt);
  }

  /** Gives whether the new connection may ask for Quick-Start. */
  onReopen(now: Micros): boolean {
    const mayAsk = now - this.#quickStartAt >= this.#backoff * QUICK_START_INTERVAL;
    if (mayAsk) this.#quickStartAt = now;
    this.#reopenedAt = now;
    this.#backoff = Math.min(MAX_BACKOFF, 2 * this.#backoff);
    return mayAsk;
  }
}
