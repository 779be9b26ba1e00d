import type { BytesPerSecond, Micros } from "@weir/dccp";
import type { PathEstimate } from "./path-estimate.ts";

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
/** An encoder's reaction and a report's wait. With a round trip, it is how long a cut takes to show. */
const REACTION: Micros = 250_000;

/** A queue that this many cuts in a row fail to shrink is somebody else's. */
const FUTILE_CUTS = 3;
const COMPETE_BACKOFF = 0.7;
const COMPETE_GROWTH = 0.2;
/** While competing, yield at least this often, and stay down long enough for a queue of our own to fall. */
const YIELD_EVERY: Micros = 6_000_000;
const YIELD_FOR: Micros = 1_000_000;
/** A competitor that left this recently is recognised at once when it returns. */
const RIVAL_MEMORY: Micros = 6_000_000;
export interface Circumstances {
  readonly sawLoss: boolean;
  /** Frames are piling up at the sender. */
  readonly behind: boolean;
  /** TFRC's. */
  readonly ceiling: BytesPerSecond;
}

/** A queue that has stood without a break. */
interface Episode {
  /** Our share when it began. */
  readonly before: BytesPerSecond;
  cuts: number;
  futileCuts: number;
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
 * true base delay. Beside a flow that fills the queue regardless, it climbs to TFRC's rate instead, and yields
 * now and then to see whether the queue has become its own.
 */
export class TargetRate {
  /** Our share of the link, as far as is known. */
  share: BytesPerSecond;
  competing = false;
  /** When a queue last stood. */
  congestedAt: Micros = -Infinity;
  #drain = 1;
  #updatedAt: Micros | undefined;
  #startedAt: Micros = Infinity;
  #episode: Episode | undefined;
  /** The last cut: when, from what, and the longest queue since. */
  #cut = { at: -Infinity, from: 0, queueDelay: 0 };
  /** The last level that the queue rose or fell to, and when it last fell. */
  #trend = { level: 0, fellAt: -Infinity };
  #competedAt: Micros = -Infinity;

  constructor(initial: BytesPerSecond) {
    this.share = initial;
  }

  /** What to send now: the share, less what drains the queue. */
  get rate(): BytesPerSecond {
    return Math.max(MIN_RATE, this.share * this.#drain);
  }

  onReport(path: PathEstimate, { sawLoss, behind, ceiling }: Circumstances, now: Micros): void {
    const seconds = Math.min(0.2, (now - (this.#updatedAt ?? now)) / 1e6);
    this.#updatedAt = now;
    this.#startedAt = Math.min(this.#startedAt, now);
    const excess = path.queueDelay - path.tolerance;
    this.#drain = 1;

    if (this.#episode) this.#followEpisode(this.#episode, path, excess <= 0);
    if (excess <= 0) {
      if (path.queueDelay < 0.7 * path.tolerance) this.#grow(path, seconds, this.#searchGrowth(behind, now));
    } else {
      // The first keyframe outgrows the carrier's first window. That wait does not end the opening search.
      const opening = now - this.#startedAt < OPENING && excess < Math.min(60_000, path.rtt);
      if (opening && this.congestedAt === -Infinity) return;
      this.congestedAt = now;
      if (this.competing) this.#compete(path, sawLoss, seconds, now);
      else this.#backOff(path, excess, now);
    }
    this.share = Math.max(MIN_RATE, Math.min(this.share, ceiling));
  }

  /** The path went silent, and may come back as another. */
  onOutage(now: Micros): void {
    this.share = Math.max(MIN_RATE, (this.#episode?.before ?? this.share) * COMPETE_BACKOFF);
    this.competing = false;
    this.#episode = undefined;
    this.#drain = 1;
    this.#cut = { at: now, from: this.share, queueDelay: 0 };
  }

  /** A queue that drains fast was a passing transfer's, and the cuts made for it are taken back. */
  #followEpisode(episode: Episode, path: PathEstimate, over: boolean): void {
    episode.longestQueue = Math.max(episode.longestQueue, path.queueDelay);
    if (path.queueDelay < episode.longestQueue - 2 * path.tolerance) {
      episode.drainRate = Math.max(episode.drainRate, path.recentRate);
    }
    if (!over) return;
    this.share = Math.max(this.share, BACKOFF * Math.min(episode.before, episode.drainRate));
    this.competing = false;
    this.#episode = undefined;
  }

  #searchGrowth(behind: boolean, now: Micros): number {
    const searching = (now - this.congestedAt - SEARCH_AFTER) / 1e6;
    // A source that cannot slow down makes every frame late until the rate is back.
    if (behind) return Math.max(BEHIND_GROWTH, Math.min(MAX_GROWTH, 0.15 * searching));
    const least = now - this.#competedAt < RIVAL_MEMORY ? COMPETE_GROWTH : 0;
    return Math.min(MAX_GROWTH, Math.max(least, 0.15 * searching));
  }

  #grow(path: PathEstimate, seconds: number, growth: number): void {
    const gain = GAIN_AT_MEGABIT * Math.sqrt(this.share / 125_000) + growth * this.share;
    const proven = MAX_UNPROVEN * path.steadyRate;
    if (this.share < proven) this.share = Math.min(proven, this.share + gain * seconds);
  }

  #backOff(path: PathEstimate, excess: Micros, now: Micros): void {
    this.#episode ??= {
      before: this.share,
      cuts: 0,
      futileCuts: 0,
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
      if (episode.cuts++ > 0) episode.futileCuts++;
      // The part of the share that went unused cannot be given back.
      else this.share = Math.min(this.share, Math.max(this.share / MAX_UNPROVEN, 1.05 * path.steadyRate));
      this.#cut = { at: now, from: this.share, queueDelay: path.queueDelay };
      this.share *= BACKOFF;
    } else if (settled) {
      episode.futileCuts = 0;
      this.#cut = { at: now, from: this.share, queueDelay: path.queueDelay };
    }

    const enough = now - this.#competedAt < RIVAL_MEMORY ? 1 : FUTILE_CUTS;
    if (episode.futileCuts >= enough && episode.levelCuts === 0) {
      this.competing = true;
      this.share = Math.max(this.share, 0.8 * episode.before);
      this.#cut.at = now - YIELD_FOR;
      this.#trend.level = path.queueDelay;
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

  #isLevel(episode: Episode, path: PathEstimate): boolean {
    const level = Math.abs(path.queueDelay - episode.level) < path.tolerance / 3;
    episode.levelCuts = level ? episode.levelCuts + 1 : 0;
    episode.level = path.queueDelay;
    return episode.levelCuts >= 2;
  }

  #compete(path: PathEstimate, sawLoss: boolean, seconds: number, now: Micros): void {
    this.#competedAt = now;
    const trend = this.#trend;
    if (path.queueDelay < 0.85 * trend.level) this.#trend = { level: path.queueDelay, fellAt: now };
    else trend.level = Math.max(trend.level, path.queueDelay);

    // A falling queue may be another flow like this one yielding: leave it room to empty.
    const sinceCut = now - this.#cut.at;
    if (sinceCut < YIELD_FOR + path.rtt || now - this.#trend.fellAt < YIELD_FOR) return;
    if (sawLoss || sinceCut > YIELD_EVERY) {
      this.#cut = { at: now, from: this.share, queueDelay: path.queueDelay };
      this.share = COMPETE_BACKOFF * Math.min(this.share, Math.max(this.share / 2, path.steadyRate));
    } else this.#grow(path, seconds, COMPETE_GROWTH);
  }
}
