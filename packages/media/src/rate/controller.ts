import type { BytesPerSecond, Micros } from "@weir/dccp";
import { Estimator } from "./estimator.ts";
import { LossVerdict } from "./loss-verdict.ts";
import type { PathSample } from "./path-sample.ts";
import { type Congestion, isRivalled, type Load, NO_SLACK, type Plan, type RateLimits } from "./plan.ts";
import { type Decision, Planner } from "./planner.ts";

/** Where the search for the path's rate begins, and the least that is ever planned. */
const INITIAL_RATE: BytesPerSecond = 125_000;
const MIN_RATE: BytesPerSecond = 4_000;
/** An encoder's reaction and a report's wait. With a round trip, it is how long a change takes to show. */
const REACTION: Micros = 250_000;
/** A longer wait for a report earns no more growth than this. */
const MAX_STEP: Micros = 200_000;

/** Bytes a second gained each second at 1 Mbit/s. It goes with the root of the rate, so small flows catch up. */
const GAIN_AT_MEGABIT = 9_000;
/** With no congestion for this long the link has probably grown, and the search speeds up. */
const SEARCH_AFTER: Micros = 2_500_000;
/** Shares of the rate gained each second: the search's rise, its most, and the rate of one that must catch up. */
const GROWTH = { rise: 0.15, most: 0.9, urgent: 0.5 };
/** How far the rate may run ahead of what has been delivered: well inside TFRC's factor of two. */
const MAX_UNPROVEN = 1.4;
/** A share that cannot be sent falls to what can, by all of itself in this time. */
const UNSENT_FALL: Micros = 1_000_000;

/** What a cut leaves of the rate. Any smaller fall, in a rate or a queue, is no fall. */
const BACKOFF = 0.88;
/** A cut may go as deep as `least` of the rate, which it reaches with about this much more queue. */
const DEEP_CUT = { queue: 100_000, least: 0.2 };
/** A standing queue is paid back over this `time`, sending `least` of the share or more. Of the rate at which it left, this much is `trusted`. */
const DRAIN = { time: 400_000, least: 0.4, trusted: 0.8 };
/** A queue up to this is better than giving up the lowest rendition, and may be only a busy host's delay. */
const TOLERABLE_QUEUE: Micros = 120_000;
/** No queue stands still for this long while the rate falls: the route has grown. */
const LEVEL_FOR: Micros = 1_000_000;

const RIVAL = {
  /** Signs that show one, and the time in which a sign is forgotten. */
  evidence: 2.5,
  memory: 6_000_000,
  /** Our share's fall from one spell to the next, for each sign. One fall may be only a newcomer, so it is bounded. */
  fall: { perSign: 0.08, least: -0.5, most: 0.7 },
  /** On a slower link it is our own audio. */
  slowestLink: 32_000,
  /** TCP fills a queue slowly. One that grows faster than this is on a link that is failing. */
  fastestGrowth: 0.3,
};
/** We yield each `period`, to a `share`, until the queue has not fallen for `length`. */
const YIELD = { period: 10_000_000, share: 0.6, length: 1_500_000 };

export interface ControllerOptions {
  readonly congestion?: Congestion | undefined;
  /** Added to `now`, it gives the time of day, by which flows that do not know of each other yield together. */
  readonly clockOffset?: Micros | undefined;
}

/**
 * The one owner of the video rate: reports, outages and limits go in, and a `Plan` comes out.
 *
 * TFRC is the ceiling. Under it the rate is AIMD on congestion, which is a standing queue or loss that follows
 * our own bursts. Each cut empties the queue, so a late comer learns the true base delay. Beside a flow that
 * fills the queue regardless, we take TFRC's rate instead. Where loss goes with nothing, the ceiling is raised.
 */
export class RateController {
  readonly path = new Estimator();
  congestion: Congestion;
  readonly #clockOffset: Micros;
  readonly #verdict = new LossVerdict(this.path);
  readonly #planner: Planner;
  readonly #decision: Decision = {
    state: "growing",
    share: INITIAL_RATE,
    rate: INITIAL_RATE,
    congestedAt: -Infinity,
  };
  #limits: RateLimits = { leastBitrate: 0, probing: false, slack: NO_SLACK };
  #reportedAt: Micros = -Infinity;
  /** The last cut: when, from what share, and the longest queue since. */
  #cut = { at: -Infinity, from: 0, queue: 0 };
  /** As this spell of draining began: our share, that of the spell before, delivery, and since when all was calm. */
  #onset = { share: 0, lastShare: 0, delivered: 0, calmSince: 0 };
  /** Since then: cuts, the longest queue, and the best delivery as that fell. */
  #spell = { cuts: 0, queue: 0, drainRate: 0 };
  /** Signs of a rival. With more than one, the flow has no extra weight. */
  #evidence = 0;
  /** When we yield, to what rate, the queue's lowest mark since, and when it was reached. */
  #ebb = { from: 0, rate: 0, queue: 0, at: 0 };

  constructor(load: Load, { congestion = "adaptive", clockOffset = 0 }: ControllerOptions = {}) {
    this.congestion = congestion;
    this.#clockOffset = clockOffset;
    this.#planner = new Planner(this.path, this.#verdict, load);
    this.replan(0);
  }

  get plan(): Plan {
    return this.#planner.plan;
  }

  setLimits(limits: RateLimits, now: Micros): void {
    this.#limits = limits;
    // The search begins no lower than the least picture.
    if (this.#decision.congestedAt === -Infinity)
      this.#decision.share = this.#decision.rate = Math.max(this.#decision.share, this.#floor);
    this.replan(now);
  }

  /** The load has changed. */
  replan(now: Micros): void {
    this.#planner.update(this.#decision, this.#limits, now);
  }

  /** `packetRate` is what TFRC allows, in packets a second. */
  onReport(sample: PathSample, packetRate: number, now: Micros): void {
    const [path, decision] = [this.path, this.#decision];
    const elapsed = Math.min(MAX_STEP, Math.max(0, now - this.#reportedAt));
    this.#reportedAt = now;
    path.onSample(sample, now);
    this.#planner.onPacketRate(packetRate, elapsed);

    const isFailing = path.delayGrowth > RIVAL.fastestGrowth;
    this.#evidence = isFailing ? 0 : Math.max(0, this.#evidence - elapsed / RIVAL.memory);
    if (isFailing && isRivalled(decision.state)) this.#beginDraining(now);
    if (!isRivalled(decision.state)) this.#followRoute(now);
    const overLimit = sample.lost > 0 && this.#verdict.isOurDoing(now);
    if (decision.state === "growing" && (this.#excess > 0 || overLimit)) this.#beginDraining(now);

    let sent = 1;
    if (decision.state === "growing") this.#search(elapsed, now);
    else if (decision.state === "draining") sent = this.#drain(overLimit, now);
    else if (decision.state === "competing") this.#compete(elapsed, now);
    else if (decision.state === "yielding") sent = this.#yield(now);
    if (decision.state !== "growing") decision.congestedAt = now;

    const floor = path.queueDelay < TOLERABLE_QUEUE ? this.#floor : 0;
    decision.share = Math.max(MIN_RATE, Math.min(Math.max(decision.share, floor), this.#planner.ceiling));
    decision.rate = Math.min(decision.share, Math.max(MIN_RATE, floor, decision.share * sent));
    const mayWeigh = this.congestion !== "strict" && decision.state === "growing" && this.#evidence <= 1;
    this.#verdict.update(decision.state, mayWeigh, elapsed);
    this.replan(now);
  }

  /** Reports have stopped. The path may come back as another. */
  onOutage(now: Micros): void {
    const decision = this.#decision;
    decision.state = "down";
    decision.share = decision.rate = Math.max(MIN_RATE, decision.share / MAX_UNPROVEN);
    this.#evidence = 0;
    this.#verdict.onOutage();
    this.replan(now);
  }

  /** A new connection carries the video from here on. */
  onOpen(rtt: Micros = this.path.rtt, now: Micros): void {
    this.path.onRestart(rtt);
    this.#planner.onRestart();
    this.#reportedAt = Infinity;
    this.#decision.state = "growing";
    this.replan(now);
  }

  /** Delay that is no queue. */
  get #tolerance(): Micros {
    return this.path.noise + this.#limits.slack.ownDelay;
  }

  get #excess(): Micros {
    return this.path.queueDelay - this.#tolerance;
  }

  get #floor(): BytesPerSecond {
    return this.#planner.rateFor(this.#limits.leastBitrate);
  }

  /** Whether what was done at `time` has had time to show. */
  #hasShown(time: Micros, now: Micros): boolean {
    return now - time > this.path.rtt + REACTION;
  }

  #followRoute(now: Micros): void {
    const { level, noise, levelSince, rtt } = this.path;
    // A full queue stands still too, but loses more than usual.
    if (level <= noise / 2 || now - levelSince <= LEVEL_FOR + rtt || this.#verdict.isAboveUsual) return;
    this.path.rebase(now);
    if (this.#decision.state === "draining") this.#restore(this.#onset.share);
  }

  /** The cuts were for nothing. */
  #restore(share: BytesPerSecond): void {
    this.#decision.share = Math.max(this.#decision.share, share);
  }

  #search(elapsed: Micros, now: Micros): void {
    const [decision, { steadyRate }, { isBehind }] = [this.#decision, this.path, this.#planner];
    // A carrier with congestion control of its own keeps its queue on our side, where no packet's delay shows it.
    if (isBehind && steadyRate < decision.share) {
      decision.share = Math.max(steadyRate, decision.share * (1 - elapsed / UNSENT_FALL));
      return;
    }
    const searching = (now - decision.congestedAt - SEARCH_AFTER) / 1e6;
    // A source that cannot slow down makes every frame late until the rate is back.
    const least = isBehind ? GROWTH.urgent : 0;
    this.#grow(Math.min(GROWTH.most, Math.max(least, GROWTH.rise * searching)), elapsed);
  }

  #grow(growth: number, elapsed: Micros): void {
    const { share } = this.#decision;
    const gain = GAIN_AT_MEGABIT * Math.sqrt(share / INITIAL_RATE) + growth * share;
    const proven = MAX_UNPROVEN * this.path.steadyRate;
    if (share < proven) this.#decision.share = Math.min(proven, share + (gain * elapsed) / 1e6);
  }

  #beginDraining(now: Micros): void {
    const delivered = this.path.steadyRate;
    const { share, congestedAt: calmSince } = this.#decision;
    this.#onset = { share, lastShare: this.#onset.share, delivered, calmSince };
    this.#spell = { cuts: 0, queue: 0, drainRate: 0 };
    this.#decision.state = "draining";
    // The part of the share that went unused cannot be given back.
    if (this.#hasShown(this.#cut.at, now))
      this.#decision.share = Math.min(share, Math.max(share / MAX_UNPROVEN, 1.05 * delivered));
  }

  /** Gives the part of the share to send. */
  #drain(overLimit: boolean, now: Micros): number {
    const { queueDelay, recentRate, trainRate } = this.path;
    const [decision, spell, tolerance, excess] = [this.#decision, this.#spell, this.#tolerance, this.#excess];
    spell.queue = Math.max(spell.queue, queueDelay);
    if (queueDelay < spell.queue - 2 * tolerance) spell.drainRate = Math.max(spell.drainRate, recentRate);
    const cutHasShown = this.#hasShown(this.#cut.at, now);
    if (excess <= 0 && !overLimit && (spell.queue > tolerance || cutHasShown)) this.#endDraining(now);
    else if (cutHasShown) this.#cutAgain(now);
    if (this.#evidence >= RIVAL.evidence && trainRate > RIVAL.slowestLink) {
      this.#restore(this.#onset.share);
      this.#beginCompeting(now);
    }
    if (decision.state !== "draining") return 1;

    const cut = this.#cut;
    if (overLimit) decision.share = Math.min(decision.share, Math.max(cut.from / 2, BACKOFF * recentRate));
    if (queueDelay > cut.queue) {
      cut.queue = queueDelay;
      // The deeper the queue, the more surely the delivered rate is the link's and not just what we offered.
      const deepest = Math.max(DEEP_CUT.least, BACKOFF - Math.max(0, excess - tolerance) / DEEP_CUT.queue);
      decision.share = Math.min(decision.share, Math.max(deepest * cut.from, BACKOFF * recentRate));
    }
    return Math.max(DRAIN.least, Math.min(1, 1 - excess / DRAIN.time));
  }

  #cutAgain(now: Micros): void {
    const { queueDelay, recentRate, levelSince } = this.path;
    const { share, delivered } = this.#onset;
    const isFirst = this.#spell.cuts++ === 0;
    const inVain = !isFirst && queueDelay > BACKOFF * this.#cut.queue;
    this.#cut = { at: now, from: this.#decision.share, queue: queueDelay };
    if (isFirst || inVain) this.#decision.share *= BACKOFF;
    // While a queue of our own stands, the link delivers as much as before. Only a rival takes up what we give.
    const isTakenUp = recentRate < BACKOFF * delivered || this.path.isFarUnderLink(share);
    // Delay that stands still may yet prove to be a longer route.
    if (inVain && isTakenUp && !this.#hasShown(levelSince, now)) this.#suspectRival(queueDelay, 1);
  }

  #endDraining(now: Micros): void {
    const [decision, { share, lastShare, calmSince }] = [this.#decision, this.#onset];
    // The queue left at the link's own speed. After a pause or a fade, that is more than the cuts have left us.
    this.#restore(Math.min(share, DRAIN.trusted * this.#spell.drainRate));
    // A rival that empties the queue at each of its losses shows only in our meeting a queue ever sooner.
    if (lastShare > 0 && this.#verdict.hasLoss) {
      const { perSign, least, most } = RIVAL.fall;
      this.#suspectRival(
        this.#spell.queue,
        Math.max(least, Math.min(most, (1 - share / lastShare) / perSign)),
      );
    }
    decision.state = "growing";
    decision.congestedAt = decision.share < share ? now : calmSince;
  }

  /** TCP keeps its queue short only where packets are lost, so elsewhere a short queue is no sign of it. */
  #suspectRival(queue: Micros, sign: number): void {
    if (queue > (this.#verdict.hasCalmLoss ? 1 : 2) * this.#tolerance) this.#evidence += sign;
  }

  #beginCompeting(now: Micros): void {
    // On a grid of the time of day: were flows to yield in turn, each would take the others for a rival.
    const turn = Math.ceil((now + YIELD.length + this.#clockOffset) / YIELD.period);
    this.#ebb.from = turn * YIELD.period - this.#clockOffset;
    this.#decision.state = "competing";
  }

  #compete(elapsed: Micros, now: Micros): void {
    this.#grow(GROWTH.urgent, elapsed);
    if (now < this.#ebb.from) return;
    // The part of the share that goes unused would blunt the test.
    const rate = YIELD.share * Math.min(this.#decision.share, this.path.steadyRate);
    this.#ebb = { from: now, rate, queue: Infinity, at: now };
    this.#decision.state = "yielding";
  }

  /** A queue of our own making would keep the belief in a rival alive. A real one fills the queue again. */
  #yield(now: Micros): number {
    const { queueDelay } = this.path;
    const [decision, ebb, tolerance] = [this.#decision, this.#ebb, this.#tolerance];
    if (queueDelay < ebb.queue - tolerance / 2 && this.#hasShown(ebb.from, now))
      Object.assign(ebb, { queue: queueDelay, at: now });
    const still = ebb.queue < Infinity && now - ebb.at > YIELD.length;
    if (queueDelay > (still ? 0 : ebb.queue) + tolerance) this.#beginCompeting(now);
    else if (still) {
      // A rival that was only resting is soon known again.
      this.#evidence = RIVAL.evidence - 0.5;
      decision.share = Math.min(decision.share, ebb.rate / BACKOFF);
      decision.state = "growing";
    }
    return decision.state === "yielding" ? Math.min(1, ebb.rate / decision.share) : 1;
  }
}
