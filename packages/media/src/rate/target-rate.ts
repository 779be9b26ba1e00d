import type { BytesPerSecond, Micros } from "@weir/dccp";
import type { PathEstimate } from "./path-estimate.ts";
import { REACTION, Rivalry } from "./rivalry.ts";

const MIN_RATE: BytesPerSecond = 4_000;

const BACKOFF = 0.88;
/** Bytes a second gained each second at 1 Mbit/s. It goes with the root of the rate, so small flows catch up. */
const GAIN_AT_MEGABIT = 9_000;
const OPENING: Micros = 400_000;
/** With no queue for this long the link has probably grown, and the search speeds up. */
const SEARCH_AFTER: Micros = 2_500_000;
/** The fastest growth, as a share of the rate each second. */
const MAX_GROWTH = 0.9;
const BEHIND_GROWTH = 0.5;
/** How far the rate may run ahead of what has been delivered. */
const MAX_UNPROVEN = 1.4;
/** A standing queue is paid back over this time. */
const DRAIN_TIME: Micros = 400_000;
/** A queue up to this is better than giving up the lowest rendition, and may be only a busy host's delay. */
const WORTH_A_PICTURE: Micros = 120_000;

/** Beside a rival: growth towards TFRC's rate, and the share of it that is sent during a test. */
const COMPETE_GROWTH = 0.5;
const TEST_SHARE = 0.6;
const OUTAGE_BACKOFF = 0.7;

export interface Circumstances {
  /** Frames are piling up at the sender. */
  readonly behind: boolean;
  /** Below this there is no picture to be had. */
  readonly floor: BytesPerSecond;
  /** TFRC's. */
  readonly ceiling: BytesPerSecond;
}

/** A queue that has stood without a break. */
interface Episode {
  /** Our share when it began. */
  readonly before: BytesPerSecond;
  /** What the link gave us before we backed off. */
  delivered: BytesPerSecond;
  cuts: number;
  /** The queue at the last cut, and how many cuts in a row have left it just as it was. */
  level: Micros;
  levelCuts: number;
  longestQueue: Micros;
  /** The fastest delivery while it drained. The link was full then, so this is a share that we can have. */
  drainRate: BytesPerSecond;
}

/**
 * Picks a rate under TFRC's ceiling that keeps the bottleneck's queue empty.
 *
 * It is AIMD with a standing queue as the signal. Each back-off empties the queue, so a late comer learns the
 * true base delay. Beside a flow that fills the queue regardless, it takes TFRC's rate instead.
 */
export class TargetRate {
  /** Our share of the link, as far as is known. */
  share: BytesPerSecond;
  /** When a queue last stood. */
  congestedAt: Micros = -Infinity;
  #drain = 1;
  /** Our share when the last queue began. */
  #lastLimit: BytesPerSecond = 0;
  #testRate: BytesPerSecond = 0;
  #updatedAt: Micros | undefined;
  #startedAt: Micros = Infinity;
  #episode: Episode | undefined;
  /** The last cut: when, from what, and the longest queue since. */
  #cut = { at: -Infinity, from: 0, queueDelay: 0 };
  readonly #rivalry = new Rivalry();

  constructor(initial: BytesPerSecond) {
    this.share = initial;
  }

  /** What to send now: the share, less what drains the queue. */
  get rate(): BytesPerSecond {
    return Math.max(MIN_RATE, this.share * this.#drain);
  }

  /** A loss-based flow shares the link. */
  get competing(): boolean {
    return this.#rivalry.present;
  }

  onReport(path: PathEstimate, { behind, floor, ceiling }: Circumstances, now: Micros): void {
    const seconds = Math.min(0.2, (now - (this.#updatedAt ?? now)) / 1e6);
    this.#updatedAt = now;
    this.#startedAt = Math.min(this.#startedAt, now);
    const excess = path.queueDelay - path.tolerance;
    this.#drain = 1;

    if (this.#episode) this.#followEpisode(this.#episode, path, excess <= 0, now);
    if (this.competing) this.#compete(path, seconds, now);
    else if (excess <= 0) {
      if (path.queueDelay < 0.7 * path.tolerance) this.#grow(path, seconds, this.#searchGrowth(behind, now));
    } else if (!this.#isOpeningWait(path, excess, now)) this.#backOff(path, excess, now);
    if (path.queueDelay < WORTH_A_PICTURE && this.rate < floor) {
      this.share = Math.max(this.share, floor);
      this.#drain = floor / this.share;
    }
    this.share = Math.max(MIN_RATE, Math.min(this.share, ceiling));
  }

  /** The path went silent, and may come back as another. */
  onOutage(now: Micros): void {
    this.share = Math.max(MIN_RATE, (this.#episode?.before ?? this.share) * OUTAGE_BACKOFF);
    this.#rivalry.forget(now);
    this.#episode = undefined;
    this.#drain = 1;
    this.#cut = { at: now, from: this.share, queueDelay: 0 };
  }

  /** The first keyframe outgrows the carrier's first window. That wait should not end the opening search. */
  #isOpeningWait(path: PathEstimate, excess: Micros, now: Micros): boolean {
    return (
      this.congestedAt === -Infinity && now - this.#startedAt < OPENING && excess < Math.min(60_000, path.rtt)
    );
  }

  /** A queue that drains fast was a passing transfer's, and the cuts made for it are taken back. */
  #followEpisode(episode: Episode, path: PathEstimate, over: boolean, now: Micros): void {
    episode.longestQueue = Math.max(episode.longestQueue, path.queueDelay);
    if (path.queueDelay < episode.longestQueue - 2 * path.tolerance) {
      episode.drainRate = Math.max(episode.drainRate, path.recentRate);
    }
    if (!over) return;
    // A rival that empties the queue at each of its losses shows only in our meeting a queue ever sooner.
    const sooner = episode.before < 0.9 * this.#lastLimit && episode.longestQueue > 2 * path.tolerance;
    if (sooner || isSqueezedOut(episode, path)) this.#rivalry.onFutileCut(now);
    this.#lastLimit = episode.before;
    this.share = Math.max(this.share, BACKOFF * Math.min(episode.before, episode.drainRate));
    this.#episode = undefined;
  }

  #searchGrowth(behind: boolean, now: Micros): number {
    const searching = (now - this.congestedAt - SEARCH_AFTER) / 1e6;
    // A source that cannot slow down makes every frame late until the rate is back.
    return Math.min(MAX_GROWTH, Math.max(behind ? BEHIND_GROWTH : 0, 0.15 * searching));
  }

  #grow(path: PathEstimate, seconds: number, growth: number): void {
    const gain = GAIN_AT_MEGABIT * Math.sqrt(this.share / 125_000) + growth * this.share;
    const proven = MAX_UNPROVEN * path.steadyRate;
    if (this.share < proven) this.share = Math.min(proven, this.share + gain * seconds);
  }

  #backOff(path: PathEstimate, excess: Micros, now: Micros): void {
    this.congestedAt = now;
    this.#episode ??= {
      before: this.share,
      delivered: path.steadyRate,
      cuts: 0,
      level: 0,
      levelCuts: 0,
      longestQueue: 0,
      drainRate: 0,
    };
    const episode = this.#episode;
    const settled = now - this.#cut.at > path.rtt + REACTION;
    if (settled && this.#isLevel(episode, path)) {
      // No queue stands so still while the rate falls: the route has changed.
      path.rebase();
      this.share = Math.max(this.share, episode.before);
      this.#episode = undefined;
      return;
    }
    if (settled && (episode.cuts === 0 || path.queueDelay > 0.85 * this.#cut.queueDelay)) {
      if (episode.cuts++ > 0) this.#judgeCut(episode, path, now);
      // The part of the share that went unused cannot be given back.
      else this.share = Math.min(this.share, Math.max(this.share / MAX_UNPROVEN, 1.05 * path.steadyRate));
      this.#cut = { at: now, from: this.share, queueDelay: path.queueDelay };
      this.share *= BACKOFF;
    } else if (settled) {
      this.#cut = { at: now, from: this.share, queueDelay: path.queueDelay };
    }

    if (this.competing) {
      this.share = Math.max(this.share, episode.before);
      this.#episode = undefined;
      return;
    }

    this.#drain = Math.max(0.4, 1 - excess / DRAIN_TIME);
    if (path.queueDelay <= this.#cut.queueDelay) return;
    this.#cut.queueDelay = path.queueDelay;
    // The deeper the queue, the more surely the delivered rate is the link's and not just what we offered.
    const deepest = this.#cut.from * Math.max(0.2, BACKOFF - Math.max(0, excess - path.tolerance) / 100_000);
    // Later on it also reflects our own draining, which is no news about the link.
    const delivered = episode.cuts > 1 ? path.recentRate / this.#drain : path.recentRate;
    this.share = Math.min(this.share, Math.max(deepest, BACKOFF * delivered));
  }

  /** While a queue of our own stands, the link delivers as much as before. Only a rival takes up what we give. */
  #judgeCut(episode: Episode, path: PathEstimate, now: Micros): void {
    const gaveWay = path.recentRate < 0.85 * episode.delivered || isSqueezedOut(episode, path);
    if (gaveWay && episode.levelCuts === 0 && path.queueDelay > 2 * path.tolerance)
      this.#rivalry.onFutileCut(now);
    // The first interval may only show that the link itself has narrowed.
    if (episode.cuts === 2) episode.delivered = Math.min(episode.delivered, path.recentRate);
  }

  #isLevel(episode: Episode, path: PathEstimate): boolean {
    const level = Math.abs(path.queueDelay - episode.level) < path.tolerance / 3;
    episode.levelCuts = level ? episode.levelCuts + 1 : 0;
    episode.level = path.queueDelay;
    // A short queue often stands still for a moment, while encoders catch up with the cuts.
    return episode.levelCuts >= (path.queueDelay > 2 * path.tolerance ? 2 : 4);
  }

  #compete(path: PathEstimate, seconds: number, now: Micros): void {
    const rivalry = this.#rivalry;
    const wasTesting = rivalry.testing;
    this.congestedAt = now;
    rivalry.onReport(path, now);
    // The part of the share that goes unused would blunt the test.
    if (rivalry.testing && !wasTesting) this.#testRate = TEST_SHARE * Math.min(this.share, path.steadyRate);
    if (rivalry.testing) this.#drain = Math.min(1, this.#testRate / this.share);
    else if (rivalry.present) this.#grow(path, seconds, COMPETE_GROWTH);
    else this.share = Math.min(this.share, this.#testRate / BACKOFF);
  }
}

/** A queue that we meet at under 160 kbit/s, on a link of over 1 Mbit/s, is hardly ours. */
function isSqueezedOut(episode: Episode, path: PathEstimate): boolean {
  return episode.before < 20_000 && path.trainRate > 125_000 && path.trainRate < Infinity;
}
