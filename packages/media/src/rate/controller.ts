import type { BytesPerSecond, Micros } from "@weir/dccp";
import { Estimator } from "./estimator.ts";
import type { PathSample } from "./path-sample.ts";
import { type Congestion, type Load, NO_SLACK, type Plan, type RateLimits, type RateState } from "./plan.ts";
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

/** What a cut leaves of the rate. */
const BACKOFF = 0.88;
/** A cut may go as deep as `least` of the rate, which it reaches with about this much more queue. */
const DEEP_CUT = { queue: 100_000, least: 0.2 };
/** A standing queue is paid back over this time, by sending no less than this share. */
const DRAIN = { time: 400_000, least: 0.4 };
/** A queue up to this is better than giving up the lowest rendition, and may be only a busy host's delay. */
const TOLERABLE_QUEUE: Micros = 120_000;
/** No queue stands still for this long while the rate falls: the route has grown. */
const LEVEL_FOR: Micros = 1_000_000;

const RIVAL = {
  /** Cuts in vain that show one, and the time in which such a cut is forgotten. */
  evidence: 2.5,
  memory: 6_000_000,
  /** On a slower link it is our own audio. */
  slowestLink: 32_000,
  /** TCP fills a queue slowly. One that grows faster than this is on a link that is failing. */
  fastestGrowth: 0.3,
};
/** A queue is not ours if we have under this share of the link's speed, which is larger once it outlasts a cut. */
const SQUEEZED = { atOnce: 1 / 12, afterCut: 1 / 6 };
/** We yield each `period`, to a `share`, until the queue is still for `length`. */
const YIELD = { period: 10_000_000, share: 0.6, length: 1_500_000 };

const MAX_WEIGHT = 6;
/** `LossCause` scores: up to the first loss is taken for random, and from the second for congestion. */
const SCORE = { random: 0.3, congestion: 0.6 };
/** Shares of packets: the least that counts as loss, the most that we may lose by our own doing, and the most that can be random. */
const LOSS = { least: 0.001, own: 0.02, random: 0.15 };
/** A large token bucket runs dry too gently for a surge, so loss `within` this of one, above this `share` of its rate, is ours. */
const SURGE_AGAIN = { within: 15_000_000, share: 0.8 };
/** The weight doubles or halves in a round trip, or in this time if that is longer. */
const WEIGHT_STEP: Micros = 150_000;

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
  readonly #planner: Planner;
  congestion: Congestion;
  readonly #clockOffset: Micros;
  readonly #decision: Decision = {
    state: "growing",
    share: INITIAL_RATE,
    rate: INITIAL_RATE,
    weight: 1,
    congestedAt: -Infinity,
    loss: 0,
    sharing: false,
  };
  #limits: RateLimits = { leastBitrate: 0, probing: false, slack: NO_SLACK };
  #reportedAt: Micros = -Infinity;
  #enteredAt: Micros = 0;
  /** The last cut: when, from what share, and the longest queue since. */
  readonly #cut = { at: -Infinity, from: 0, queue: 0 };
  /** This spell of congestion: our share before it, its longest queue, and the best delivery as that fell. */
  readonly #spell = { before: 0, queue: 0, drainRate: 0, cuts: 0, delivered: 0, calmSince: 0, sudden: false };
  /** The share at which the last spell began. */
  #lastLimit: BytesPerSecond = 0;
  readonly #lastSurge = { at: -Infinity, rate: 0 };
  /** Reports of loss that came with no congestion. */
  #calmLosses = 0;
  /** For a rival: see `RIVAL`. */
  #evidence = 0;
  #yieldAt: Micros = 0;
  /** While yielding: the shortest queue so far, and when it last fell by much. */
  readonly #ebb = { low: 0, mark: 0, at: 0, rate: 0 };

  constructor(load: Load, { congestion = "adaptive", clockOffset = 0 }: ControllerOptions = {}) {
    this.congestion = congestion;
    this.#clockOffset = clockOffset;
    this.#planner = new Planner(this.path, load);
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
    const { path } = this;
    const decision = this.#decision;
    const elapsed = Math.min(MAX_STEP, Math.max(0, now - this.#reportedAt));
    this.#reportedAt = now;
    path.onSample(sample, now);
    this.#planner.onPacketRate(packetRate, elapsed);
    this.#evidence = Math.max(0, this.#evidence - elapsed / RIVAL.memory);

    if (path.delayGrowth > RIVAL.fastestGrowth) this.#forgetRival(now);
    const rivalled = decision.state === "competing" || decision.state === "yielding";
    if (!rivalled && this.#routeHasGrown(now)) {
      path.rebase(now);
      if (decision.state === "draining") decision.share = Math.max(decision.share, this.#spell.before);
    }
    const excess = path.queueDelay - this.#tolerance;
    const overLimit = this.#overLimit(sample, now);
    if (decision.state === "growing" && (excess > 0 || overLimit)) this.#beginDraining(now);
    let drain = 1;
    if (decision.state === "growing") this.#grow(this.#searchGrowth(now), elapsed);
    else if (decision.state === "draining") drain = this.#drain(excess, overLimit, now);
    else if (decision.state === "competing") this.#compete(elapsed, now);
    else if (decision.state === "yielding") drain = this.#yield(now);
    if (decision.state !== "growing") decision.congestedAt = now;

    const floor = path.queueDelay < TOLERABLE_QUEUE ? this.#floor : 0;
    decision.share = Math.max(MIN_RATE, Math.min(Math.max(decision.share, floor), this.#planner.ceiling));
    decision.rate = Math.min(decision.share, Math.max(MIN_RATE, floor, decision.share * drain));
    if (sample.lost > 0 && decision.state === "growing") this.#calmLosses++;
    this.#weigh(elapsed);
    // Loss of our own making is cured by backing off, and redundancy would only add to it.
    if (decision.state !== "draining")
      decision.loss = rivalled ? path.loss : path.calmLoss * (1 - ramp(path.cause.withBursts));
    this.replan(now);
  }

  /** Reports have stopped. The path may come back as another. */
  onOutage(now: Micros): void {
    const decision = this.#decision;
    const before = decision.state === "draining" ? this.#spell.before : decision.share;
    decision.share = decision.rate = Math.max(MIN_RATE, before / MAX_UNPROVEN);
    decision.weight = 1;
    this.#evidence = 0;
    this.#enter("down", now);
    this.replan(now);
  }

  /** A new connection carries the video from here on. */
  onOpen(rtt: Micros | undefined, now: Micros): void {
    this.path.onRestart(rtt ?? this.path.rtt);
    this.#planner.onRestart();
    this.#reportedAt = Infinity;
    this.#enter("growing", now);
    this.replan(now);
  }

  get #tolerance(): Micros {
    return this.path.noise + this.#limits.slack.ownDelay;
  }

  get #floor(): BytesPerSecond {
    return this.#planner.rateFor(this.#limits.leastBitrate);
  }

  #enter(state: RateState, now: Micros): void {
    this.#decision.state = state;
    this.#enteredAt = now;
  }

  /** A full queue stands still too, but loses more than usual. */
  #routeHasGrown(now: Micros): boolean {
    const { level, noise, recentLoss, loss, levelSince, rtt } = this.path;
    return level > noise / 2 && recentLoss < 2 * loss + LOSS.least && now - levelSince > LEVEL_FOR + rtt;
  }

  /** A policer or a shallow buffer shows no queue, only loss: in a surge, near the last one's rate, or after our bursts. */
  #overLimit({ lost }: PathSample, now: Micros): boolean {
    if (lost <= 0) return false;
    const { cause, recentLoss, steadyRate, queueDelay, noise } = this.path;
    const surge = this.#lastSurge;
    if (cause.surge.active) Object.assign(surge, { at: now, rate: steadyRate });
    // A buffer that a rival has filled surges too, at no rate of ours.
    if (queueDelay > noise / 3 || cause.withDelay > SCORE.random) surge.at = -Infinity;
    const again = now - surge.at < SURGE_AGAIN.within && steadyRate > SURGE_AGAIN.share * surge.rate;
    return cause.surge.active || (recentLoss > LOSS.own && (again || cause.withBursts > SCORE.congestion));
  }

  #searchGrowth(now: Micros): number {
    const searching = (now - this.#decision.congestedAt - SEARCH_AFTER) / 1e6;
    // A source that cannot slow down makes every frame late until the rate is back.
    return Math.min(
      GROWTH.most,
      Math.max(this.#planner.isBehind ? GROWTH.urgent : 0, GROWTH.rise * searching),
    );
  }

  #grow(growth: number, elapsed: Micros): void {
    const { share } = this.#decision;
    const gain = GAIN_AT_MEGABIT * Math.sqrt(share / INITIAL_RATE) + growth * share;
    const proven = MAX_UNPROVEN * this.path.steadyRate;
    if (share < proven) this.#decision.share = Math.min(proven, share + (gain * elapsed) / 1e6);
  }

  #beginDraining(now: Micros): void {
    const { steadyRate } = this.path;
    const decision = this.#decision;
    // The part of the share that went unused cannot be given back.
    const used = Math.min(decision.share, Math.max(decision.share / MAX_UNPROVEN, 1.05 * steadyRate));
    Object.assign(this.#spell, {
      before: decision.share,
      queue: 0,
      drainRate: 0,
      cuts: 0,
      delivered: steadyRate,
      sudden: this.path.queueJump > 2 * this.#tolerance,
      calmSince: decision.congestedAt,
    });
    if (this.#isSettled(now)) decision.share = used;
    this.#enter("draining", now);
  }

  #isSettled(now: Micros): boolean {
    return now - this.#cut.at > this.path.rtt + REACTION;
  }

  /** Gives the part of the share to send. */
  #drain(excess: Micros, overLimit: boolean, now: Micros): number {
    const { queueDelay, recentRate, trainRate, calmLoss } = this.path;
    const [decision, spell, cut] = [this.#decision, this.#spell, this.#cut];
    const tolerance = this.#tolerance;
    // TCP keeps its queue short only where packets are lost, so elsewhere a short queue is no sign of it.
    const margin = calmLoss > LOSS.least ? 0 : tolerance;
    spell.queue = Math.max(spell.queue, queueDelay);
    if (queueDelay < spell.queue - 2 * tolerance) spell.drainRate = Math.max(spell.drainRate, recentRate);
    const squeezed =
      spell.before < (spell.cuts > 1 ? SQUEEZED.afterCut : SQUEEZED.atOnce) * trainRate &&
      trainRate < Infinity;
    if (excess <= 0 && !overLimit && (spell.queue > tolerance || this.#isSettled(now))) {
      // A rival that empties the queue at each of its losses shows only in our meeting a queue ever sooner.
      const sooner = spell.before < 0.9 * this.#lastLimit && spell.queue > tolerance + margin;
      // A policer also leaves us little of a fast link, but shows no queue at all.
      const crowded = squeezed && spell.queue > tolerance / 2;
      // A queue that came all at once and went as soon was only a pause of the link, or of a host.
      const paused = spell.sudden && spell.cuts <= 1;
      if (paused) decision.share = Math.max(decision.share, Math.min(spell.before, spell.drainRate));
      else if (sooner || crowded) this.#evidence++;
      this.#lastLimit = spell.before;
      this.#enter("growing", now);
      decision.congestedAt = decision.share < spell.before ? now : spell.calmSince;
    } else if (this.#isSettled(now)) {
      const inVain = spell.cuts > 0 && queueDelay > BACKOFF * cut.queue;
      const from = decision.share;
      if (spell.cuts === 0 || inVain) decision.share *= BACKOFF;
      // While a queue of our own stands, the link delivers as much as before. Only a rival takes up what we give.
      const moves = now - this.path.levelSince < REACTION + this.path.rtt;
      if (inVain && moves && (recentRate < 0.85 * spell.delivered || squeezed) && excess > margin)
        this.#evidence++;
      // The first interval may only show that the link itself has narrowed.
      if (spell.cuts++ === 1) spell.delivered = Math.min(spell.delivered, recentRate);
      Object.assign(cut, { at: now, from, queue: queueDelay });
    }
    if (this.#evidence >= RIVAL.evidence && trainRate > RIVAL.slowestLink) {
      decision.share = Math.max(decision.share, spell.before);
      this.#beginCompeting(now);
    }
    if (decision.state !== "draining") return 1;

    const drain = Math.max(DRAIN.least, Math.min(1, 1 - excess / DRAIN.time));
    if (overLimit) decision.share = Math.min(decision.share, Math.max(cut.from / 2, BACKOFF * recentRate));
    if (queueDelay > cut.queue) {
      cut.queue = queueDelay;
      // The deeper the queue, the more surely the delivered rate is the link's and not just what we offered.
      const deepest =
        cut.from * Math.max(DEEP_CUT.least, BACKOFF - Math.max(0, excess - tolerance) / DEEP_CUT.queue);
      // Later on it also reflects our own draining, which is no news about the link.
      const delivered = spell.cuts > 1 ? recentRate / drain : recentRate;
      decision.share = Math.min(decision.share, Math.max(deepest, BACKOFF * delivered));
    }
    return drain;
  }

  #forgetRival(now: Micros): void {
    const { state } = this.#decision;
    this.#evidence = 0;
    if (state === "competing" || state === "yielding") this.#beginDraining(now);
  }

  #beginCompeting(now: Micros): void {
    const offset = this.#clockOffset;
    const { period } = YIELD;
    // On a grid of the time of day: were flows to yield in turn, each would take the others for a rival.
    this.#yieldAt = Math.ceil((now + offset) / period + 0.15) * period - offset;
    this.#enter("competing", now);
  }

  #compete(elapsed: Micros, now: Micros): void {
    this.#grow(GROWTH.urgent, elapsed);
    if (now < this.#yieldAt) return;
    // The part of the share that goes unused would blunt the test.
    const rate = YIELD.share * Math.min(this.#decision.share, this.path.steadyRate);
    Object.assign(this.#ebb, { low: Infinity, mark: Infinity, at: now, rate });
    this.#enter("yielding", now);
  }

  /** A queue of our own making would keep the belief in a rival alive. A real one fills the queue again. */
  #yield(now: Micros): number {
    const { queueDelay, rtt } = this.path;
    const [decision, ebb, tolerance] = [this.#decision, this.#ebb, this.#tolerance];
    if (now - this.#enteredAt >= rtt + REACTION) {
      ebb.low = Math.min(ebb.low, queueDelay);
      if (queueDelay < ebb.mark - tolerance) Object.assign(ebb, { mark: queueDelay, at: now });
      const still = now - ebb.at > YIELD.length;
      if (queueDelay > tolerance && (still || queueDelay > ebb.low + tolerance)) this.#beginCompeting(now);
      else if (still) {
        // A rival that was only resting is soon known again.
        this.#evidence = RIVAL.evidence - 0.5;
        decision.share = Math.min(decision.share, ebb.rate / BACKOFF);
        this.#enter("growing", now);
      }
    }
    return decision.state === "yielding" ? Math.min(1, ebb.rate / decision.share) : 1;
  }

  /** Each loss that goes with nothing earns the flow one more TCP flow's share. Congestion takes it all back. */
  #weigh(elapsed: Micros): void {
    const { cause, loss, rtt } = this.path;
    const decision = this.#decision;
    const mayWeigh = this.congestion !== "strict" && decision.state === "growing" && loss < LOSS.random;
    const doubt = ramp(Math.max(cause.withDelay, cause.withBursts, 1.5 * cause.surge.share));
    const earned =
      mayWeigh && loss > LOSS.least ? 1 + Math.min(this.#calmLosses, MAX_WEIGHT - 1) * (1 - doubt) : 1;
    const step = 2 ** (elapsed / Math.max(rtt, WEIGHT_STEP));
    decision.sharing = doubt === 1 || decision.state === "competing" || decision.state === "yielding";
    decision.weight = Math.max(decision.weight / step, Math.min(decision.weight * step, earned));
  }
}

/** From 0 for a score that is random loss's, to 1 for one that is congestion's. */
function ramp(score: number): number {
  return Math.max(0, Math.min(1, (score - SCORE.random) / (SCORE.congestion - SCORE.random)));
}
