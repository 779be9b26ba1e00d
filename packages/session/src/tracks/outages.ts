import type { Micros } from "@weir/dccp";

/**
 * With no feedback for this long, and for four round trips, the path is down. Audio needs so few packets that
 * after a shorter outage its connection carries it at once, where a new one would first have to shake hands.
 */
const SILENCE = { video: 700_000, audio: 2_000_000 };
/** RFC 5634 §2.1.1: the least time between Quick-Start requests. It doubles with each that does not last. */
const QUICK_START_INTERVAL: Micros = 6_000_000;
/** Connections that last this long have ended the trouble, and the back-off is forgotten. */
const STEADY: Micros = 10_000_000;
const MAX_BACKOFF = 8;

/**
 * When a flow gives its connection up for a new one. After an outage TFRC would take the losses for
 * congestion, and climb back for many seconds; a new connection starts as TCP does after a timeout. It also
 * forgets what the old one knew, so doing it again backs off, and the Quick-Start Interval carries over.
 */
export class Outages {
  readonly #silence: Micros;
  #backoff = 1;
  #reopenedAt: Micros = -Infinity;
  #quickStartAt: Micros;

  /** The first connection asks for Quick-Start now. */
  constructor(kind: keyof typeof SILENCE, now: Micros) {
    this.#silence = SILENCE[kind];
    this.#quickStartAt = now;
  }

  isDown(silentSince: Micros, rtt: Micros, now: Micros): boolean {
    if (silentSince !== Infinity && silentSince - this.#reopenedAt > STEADY * this.#backoff)
      this.#backoff = 1;
    return now - silentSince > this.#backoff * Math.max(this.#silence, 4 * rtt);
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
