import type { BytesPerSecond, Micros } from "@weir/dccp";
import { BETA, type CongestionEvent } from "./backoff.ts";
import type { Estimator } from "./estimator.ts";
import type { LossVerdict } from "./loss-verdict.ts";

/** Signs that show a rival, those kept of one that may only be resting, and the time in which a sign is forgotten. */
const EVIDENCE = { enough: 2.5, resting: 2, memory: 6_000_000 };
/** Our share's fall from one event to the next, for each sign. One fall may be only a newcomer, so it is bounded. */
const FALL = { perSign: 0.08, least: -0.5, most: 0.7 };
/** Such a fall is a sign only this soon after a loss. A small flow's average would remember one for minutes. */
const LOSS_LATELY: Micros = 6_000_000;
/** Flows like ours may cut this much after us. A queue that goes by then, with no loss, was theirs and ours. */
const LATE_CUT: Micros = 800_000;
/** A queue of this many times the noise that halves, and still stands, is being paid back by flows like ours. */
const LONG_QUEUE = 4;
/** Where a queue stays under this, to compete by mistake costs little. A longer one that goes was also paid back. */
const HARMLESS_QUEUE: Micros = 100_000;
/** On a slower link the rival is our own audio. */
const SLOWEST_LINK: BytesPerSecond = 32_000;
/** TCP fills a queue slowly. One that grows faster than this is on a link that is failing. */
const FASTEST_GROWTH = 0.3;
/** Our own return to a rival's queue also grows it fast. So while we compete, trains must have slowed to this share too. */
const FAILING_SPEED = 0.5;
/** A long queue with this `growth` is that of a flow which has just begun. It has this `grace` to back off. */
const NEWCOMER = { growth: 0.08, grace: 3_000_000 };
/** We yield each `period`, to a `share`, until the queue has not fallen for `length`. */
const YIELD = { period: 10_000_000, share: 0.6, length: 1_500_000 };

/** A test of whether the queue is our own, as BBR's ProbeRTT is. */
interface Probe {
  readonly startedAt: Micros;
  readonly rate: BytesPerSecond;
  /** The queue's lowest mark since, and when it was reached. */
  leastQueue: Micros;
  leastQueueAt: Micros;
}

/**
 * Tells whether another flow, such as TCP, fills the queue whatever we do. Backing off would then only starve
 * us, so `delay` and `loss` stand down and `tfrc` binds, as in Copa's competitive mode. It sets no rate.
 */
export class RivalDetector {
  /** There is a rival. */
  isPresent = false;
  /** Set while we send less, to learn whether it is still there. */
  probe: Probe | undefined;
  readonly #path: Estimator;
  readonly #verdict: LossVerdict;
  readonly #clockOffset: Micros;
  #evidence = 0;
  #newcomerAt: Micros = -Infinity;
  /** The longest queue since one last halved. */
  #peakQueue: Micros = 0;
  #nextProbeAt: Micros = Infinity;
  /** How fast trains arrived as we last began to compete. */
  #linkSpeed: BytesPerSecond = 0;
  /** The longest queue of the latest rivalry. */
  #rivalQueue: Micros = 0;
  /** The share at which the event before began. */
  #lastPriorShare: BytesPerSecond = 0;
  /** The first of the latest event to have one, with the evidence before it. */
  #vainCut: { event: CongestionEvent; at: Micros; evidence: number } | undefined;

  constructor(path: Estimator, verdict: LossVerdict, clockOffset: Micros) {
    this.#path = path;
    this.#verdict = verdict;
    this.#clockOffset = clockOffset;
  }

  get isSuspected(): boolean {
    return this.#evidence > 1;
  }

  isProven(now: Micros): boolean {
    if (now - this.#newcomerAt < NEWCOMER.grace) return false;
    // To begin competing about the time that others yield would spoil their test.
    const turns = (now + this.#clockOffset) / YIELD.period;
    const isYieldNear = Math.abs(turns - Math.round(turns)) * YIELD.period < YIELD.length;
    return this.#evidence >= EVIDENCE.enough && this.#path.latestTrainRate > SLOWEST_LINK && !isYieldNear;
  }

  /** At each report, before any sign is counted. */
  age(elapsed: Micros, now: Micros): void {
    const { queueDelay, noise, delayGrowth, latestTrainRate } = this.#path;
    this.#evidence = Math.max(0, this.#evidence - elapsed / EVIDENCE.memory);
    const hasLinkHeld = this.isPresent && latestTrainRate > FAILING_SPEED * this.#linkSpeed;
    if (delayGrowth > FASTEST_GROWTH && !hasLinkHeld) this.forget();
    if (delayGrowth > NEWCOMER.growth && queueDelay > HARMLESS_QUEUE) this.#newcomerAt = now;
    const hasHalved = queueDelay < this.#peakQueue / 2;
    const long = queueDelay > noise ? LONG_QUEUE * noise : HARMLESS_QUEUE;
    if (hasHalved && this.#peakQueue > long) this.#evidence = 0;
    if (hasHalved || queueDelay > this.#peakQueue) this.#peakQueue = queueDelay;
  }

  forget(): void {
    this.#evidence = 0;
    this.isPresent = false;
    this.probe = undefined;
  }

  /** While a queue of our own stands, the link delivers as much as before. Only a rival takes up what we give. */
  onVainCut(event: CongestionEvent, now: Micros): void {
    const path = this.#path;
    if (this.#vainCut?.event !== event) this.#vainCut = { event, at: now, evidence: this.#evidence };
    const isTakenUp = path.recentRate < BETA * event.priorDelivered;
    // Delay that stands still may yet prove to be a longer route.
    if (isTakenUp && !path.hasShown(path.levelSince, now)) this.#count(1, path.queueDelay);
  }

  /** A rival that empties the queue at each of its losses shows only in our meeting a queue ever sooner. */
  onEventEnd(event: CongestionEvent, now: Micros): void {
    const [{ priorShare, peakQueue }, cut] = [event, this.#vainCut];
    if (cut?.event === event && now - cut.at < LATE_CUT && this.#path.lostAt < cut.at)
      this.#evidence = Math.min(this.#evidence, cut.evidence);
    if (this.#lastPriorShare > 0 && this.#verdict.hasLoss && now - this.#path.lostAt < LOSS_LATELY) {
      const signs = (1 - priorShare / this.#lastPriorShare) / FALL.perSign;
      this.#count(Math.max(FALL.least, Math.min(FALL.most, signs)), peakQueue);
    }
    this.#lastPriorShare = priorShare;
  }

  compete(now: Micros): void {
    // On a grid of the time of day: were flows to yield in turn, each would take the others for a rival.
    const turn = Math.ceil((now + YIELD.length + this.#clockOffset) / YIELD.period);
    this.#nextProbeAt = turn * YIELD.period - this.#clockOffset;
    this.#linkSpeed = this.#path.trainRate;
    if (!this.isPresent) this.#rivalQueue = 0;
    this.isPresent = true;
    this.probe = undefined;
  }

  /** At each report while there is a rival. A queue of our own would keep the belief alive; a real one fills it again. */
  recheck(share: BytesPerSecond, now: Micros): void {
    const { queueDelay, noise, steadyRate } = this.#path;
    const { probe } = this;
    this.#rivalQueue = Math.max(this.#rivalQueue, queueDelay);
    if (!probe) {
      // The part of the share that goes unused would blunt the test.
      const rate = YIELD.share * Math.min(share, steadyRate);
      if (now >= this.#nextProbeAt)
        this.probe = { startedAt: now, rate, leastQueue: Infinity, leastQueueAt: now };
      return;
    }
    if (queueDelay < probe.leastQueue - noise / 2 && this.#path.hasShown(probe.startedAt, now)) {
      probe.leastQueue = queueDelay;
      probe.leastQueueAt = now;
    }
    const isStill = probe.leastQueue < Infinity && now - probe.leastQueueAt > YIELD.length;
    if (queueDelay > (isStill ? 0 : probe.leastQueue) + noise) this.compete(now);
    else if (isStill) {
      this.forget();
      if (this.#rivalQueue < HARMLESS_QUEUE) this.#evidence = EVIDENCE.resting;
    }
  }

  /** TCP keeps its queue short only where packets are lost, so elsewhere a short queue is no sign of it. */
  #count(signs: number, queue: Micros): void {
    if (queue > (this.#verdict.hasCalmLoss ? 1 : 2) * this.#path.noise) this.#evidence += signs;
  }
}
