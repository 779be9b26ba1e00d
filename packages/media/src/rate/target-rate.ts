import type { BytesPerSecond, Micros } from "@weir/dccp";
import type { PathEstimate } from "./path-estimate.ts";

export const MIN_RATE: BytesPerSecond = 4_000;

const BACKOFF = 0.9;
/** Bytes a second gained each second at 1 Mbit/s. It goes with the root of the rate, so small flows catch up. */
const GAIN_AT_MEGABIT = 10_000;
/** With no queue for this long the link has probably grown, and the search speeds up. */
const SEARCH_AFTER: Micros = 2_000_000;
/** The fastest growth, as a share of the rate each second. */
const MAX_GROWTH = 0.9;
/** How far the rate may run ahead of what has been delivered. */
const MAX_UNPROVEN = 1.4;
/** A standing queue is paid back over this time. */
const DRAIN_TIME: Micros = 400_000;

/** A queue that outlasts this much backing off is somebody else's. */
const COMPETE_AFTER: Micros = 2_000_000;
const COMPETE_BACKOFF = 0.7;
/** While competing, back off at least this often, and stay down long enough to drain a queue of our own. */
const YIELD_EVERY: Micros = 8_000_000;
const YIELD_FOR: Micros = 1_500_000;

/**
 * Picks a rate under TFRC's ceiling that keeps the bottleneck's queue empty.
 *
 * It is AIMD with a standing queue as the signal. Each back-off empties the queue, so a late comer learns the
 * true base delay. Beside a flow that fills the queue regardless, the signal becomes loss instead.
 */
export class TargetRate {
  /** Our share of the link, as far as is known. */
  share: BytesPerSecond;
  competing = false;
  /** When a queue last stood. */
  congestedAt: Micros = -Infinity;
  #drain = 1;
  #updatedAt: Micros | undefined;
  #cut = { at: -Infinity, from: 0, queueDelay: 0 };
  /** The queue that has stood without a break since `at`, and our share before it. */
  #episode: { readonly at: Micros; readonly share: BytesPerSecond } | undefined;
  #competedAt: Micros = -Infinity;

  constructor(initial: BytesPerSecond) {
    this.share = initial;
  }

  /** What to send now: the share, less what drains the queue. */
  get rate(): BytesPerSecond {
    return Math.max(MIN_RATE, this.share * this.#drain);
  }

  onReport(path: PathEstimate, sawLoss: boolean, ceiling: BytesPerSecond, now: Micros): void {
    const seconds = Math.min(0.2, (now - (this.#updatedAt ?? now)) / 1e6);
    this.#updatedAt = now;
    const excess = path.queueDelay - path.tolerance;
    this.#drain = 1;

    if (excess <= 0) {
      this.competing = false;
      this.#episode = undefined;
      if (path.queueDelay < 0.7 * path.tolerance) this.#grow(path, seconds, this.#searchGrowth(now));
    } else {
      this.congestedAt = now;
      if (this.competing) this.#compete(path, sawLoss, seconds, now);
      else this.#backOff(path, excess, now);
    }
    this.share = Math.max(MIN_RATE, Math.min(this.share, ceiling));
  }

  /** The path went silent, and may come back as another. */
  onOutage(now: Micros): void {
    this.share = Math.max(MIN_RATE, (this.#episode?.share ?? this.share) * COMPETE_BACKOFF);
    this.competing = false;
    this.#episode = undefined;
    this.#drain = 1;
    this.#cut = { at: now, from: this.share, queueDelay: 0 };
  }

  #searchGrowth(now: Micros): number {
    const searching = (now - this.congestedAt - SEARCH_AFTER) / 1e6;
    return Math.min(MAX_GROWTH, Math.max(0, 0.15 * searching));
  }

  #grow(path: PathEstimate, seconds: number, growth: number): void {
    const gain = GAIN_AT_MEGABIT * Math.sqrt(this.share / 125_000) + growth * this.share;
    const proven = MAX_UNPROVEN * path.steadyRate;
    if (this.share < proven) this.share = Math.min(proven, this.share + gain * seconds);
  }

  #backOff(path: PathEstimate, excess: Micros, now: Micros): void {
    const fresh = this.#episode === undefined;
    this.#episode ??= { at: now, share: this.share };
    const patience = now - this.#competedAt < 2 * YIELD_EVERY ? COMPETE_AFTER / 2 : COMPETE_AFTER;
    if (now - this.#episode.at > patience + 2 * path.rtt) {
      this.competing = true;
      this.share = Math.max(this.share, COMPETE_BACKOFF * this.#episode.share);
      this.#cut = { at: now - YIELD_FOR, from: this.share, queueDelay: path.queueDelay };
      return;
    }

    this.#drain = Math.max(0.4, 1 - excess / DRAIN_TIME);
    const growing = fresh || path.queueDelay > this.#cut.queueDelay;
    if (!growing) return;
    // A cut takes a round trip and an encoder's reaction to show.
    if (now - this.#cut.at > path.rtt + 250_000) {
      this.#cut = { at: now, from: this.share, queueDelay: path.queueDelay };
      this.share *= BACKOFF;
    }
    // The deeper the queue, the more surely the delivered rate is the link's and not just what we offered.
    const deepest = this.#cut.from * Math.max(0.2, BACKOFF - excess / 120_000);
    this.share = Math.min(this.share, Math.max(deepest, BACKOFF * path.recentRate));
    this.#cut.queueDelay = path.queueDelay;
  }

  #compete(path: PathEstimate, sawLoss: boolean, seconds: number, now: Micros): void {
    this.#competedAt = now;
    const sinceCut = now - this.#cut.at;
    if (sinceCut < YIELD_FOR + path.rtt) return;
    if (sawLoss || sinceCut > YIELD_EVERY) {
      this.#cut = { at: now, from: this.share, queueDelay: path.queueDelay };
      this.share *= COMPETE_BACKOFF;
    } else this.#grow(path, seconds, 0);
  }
}
