import type { BytesPerSecond, Micros } from "@weir/dccp";
import { BaseDelay } from "./base-delay.ts";
import { LossCause } from "./loss-cause.ts";
import type { PathSample } from "./path-sample.ts";
import { Field, MAX_REPORTS, ReportHistory } from "./report-history.ts";

/** A frame's own burst drains within this; a queue that outlasts it is standing. */
const STANDING_SPAN: Micros = 60_000;
/** Delay that hosts and timers add on any path, and the most that is ever put down to noise. */
const NOISE = { least: 8_000, most: 60_000 };
/** Bytes by which one packet may be larger than the one that set the base delay, and the most that may cost. */
const SIZE_SPREAD = 650;
const MAX_SIZE_DELAY: Micros = 15_000;
const RATE_SPAN = { least: 15_000, recent: 150_000, steady: 500_000 };
/** Packets over which loss is averaged. The first count as if after some clean ones. */
const LOSS_MEMORY = { first: 100, recent: 100, long: 600 };
/** A flow with under this share of the link's speed fills no queue. */
const SMALL_SHARE = 1 / 6;
/** An encoder's reaction and a report's wait. With a round trip, it is how long a change takes to show. */
const REACTION: Micros = 250_000;
/** What the queue did in a longer gap between arrivals is unknown. */
const SILENCE: Micros = 400_000;

/** What the receiver's reports say about the path towards it. It measures, and decides nothing. */
export class Estimator {
  /** The standing queue in the forward direction, the carrier's own included. */
  queueDelay: Micros = 0;
  /** How much of `queueDelay` jitter and packet sizes could explain. */
  noise: Micros = NOISE.least;
  /** Where `queueDelay` has stood, to within a third of that, and since when. */
  level: Micros = 0;
  levelSince: Micros = 0;
  /** The share of the last half second by which delay grew: near 1 on a link that has all but stopped. */
  delayGrowth = 0;
  /** Delivered lately. While a queue stands, this is our share of the link. */
  recentRate: BytesPerSecond = 0;
  steadyRate: BytesPerSecond = 0;
  /** Shares of packets: lost lately, and over a longer time. */
  recentLoss = 0;
  loss = 0;
  /** Over that longer time, but only while no queue stood and loss did not surge. */
  calmLoss = 0;
  /** When a queue last stood, and when a packet was last lost. */
  queuedAt: Micros = -Infinity;
  lostAt: Micros = -Infinity;
  /** Smoothed, with queues in both directions. */
  rtt: Micros = 100_000;
  readonly cause = new LossCause();
  readonly baseDelay = new BaseDelay();
  readonly #reports = new ReportHistory();
  /** Decaying sums. */
  #trainBytes = 1;
  #trainTime: Micros = 0;
  #lastTrainRate: BytesPerSecond = Infinity;
  #trainRateBefore: BytesPerSecond = Infinity;
  #jitter: Micros = 0;
  #packets = LOSS_MEMORY.first;

  /** How fast a frame's packets arrive: the link's speed, or our pace if that is lower. */
  get trainRate(): BytesPerSecond {
    return (this.#trainBytes * 1e6) / this.#trainTime;
  }

  /** That of the last two trains alone. A link that has collapsed carries few more, so the average never learns of it. */
  get latestTrainRate(): BytesPerSecond {
    return Math.max(this.#lastTrainRate, this.#trainRateBefore);
  }

  /** The part of `queueDelay` that noise cannot explain. */
  get excessDelay(): Micros {
    return this.queueDelay - this.noise;
  }

  /** By either sign: delay above the base, or a base that was too high. */
  get hasQueue(): boolean {
    return this.excessDelay > 0 || this.baseDelay.isFalling;
  }

  /** Whether what was done at `time` has had time to show. */
  hasShown(time: Micros, now: Micros): boolean {
    return now - time > this.rtt + REACTION;
  }

  isFarUnderLink(rate: BytesPerSecond): boolean {
    return this.trainRate < Infinity && rate < SMALL_SHARE * this.trainRate;
  }

  onSample(sample: PathSample, now: Micros): void {
    this.#reports.add(sample.lastArrival, sample.leastDelay, sample.arrivedBytes);
    this.rtt += (sample.rtt - this.rtt) / 8;
    if (sample.trainBytes > 0) {
      this.#trainBytes = 0.9 * this.#trainBytes + sample.trainBytes;
      this.#trainTime = 0.9 * this.#trainTime + sample.trainTime;
      this.#trainRateBefore = this.#lastTrainRate;
      this.#lastTrainRate = (sample.trainBytes * 1e6) / sample.trainTime;
    }
    this.#trackJitter();
    // The report that spans the edge is left out, where others suffice: it may hold a pause that is over.
    const edge = this.#reports.ageAt(RATE_SPAN.recent + 4 * this.#jitter);
    const suffice = edge > 1 && this.#reports.rise(Field.Arrival, edge - 1) > RATE_SPAN.least;
    this.recentRate = this.#rateSince(suffice ? edge - 1 : edge);
    const age = this.#reports.ageAt(RATE_SPAN.steady);
    this.steadyRate = this.#rateSince(age);
    this.delayGrowth =
      this.#reports.rise(Field.Delay, age) /
      Math.max(RATE_SPAN.steady, this.#reports.rise(Field.Arrival, age));
    // The link is at least as fast as our flow. A small flow thus yields later, which also evens out shares.
    const sizeDelay = Math.min(MAX_SIZE_DELAY, (SIZE_SPREAD * 1e6) / this.steadyRate);
    this.noise = Math.min(NOISE.most, NOISE.least + sizeDelay + 2 * this.#jitter);
    const queueBefore = this.queueDelay;
    this.baseDelay.update(sample.leastDelay, this.noise / 2, now);
    this.queueDelay = Math.max(0, this.#standingDelay() - this.baseDelay.value);
    if (Math.abs(this.queueDelay - this.level) > this.noise / 3) {
      this.level = this.queueDelay;
      this.levelSince = now;
    } else if (this.#reports.length > 1 && this.#reports.rise(Field.Arrival, 1) > SILENCE) {
      this.levelSince = Math.min(now, this.levelSince + this.#reports.rise(Field.Arrival, 1));
    }
    this.baseDelay.followQueue(this.excessDelay > 0, now);
    if (this.hasQueue) this.queuedAt = now;

    if (sample.lost > 0) this.lostAt = now;
    const settled = sample.arrived + Math.max(0, sample.lost);
    this.#packets = Math.min(LOSS_MEMORY.long, this.#packets + settled);
    this.loss = averaged(this.loss, sample.lost, settled, this.#packets);
    // A loss comes to light with the next arrival, so the queue before that counts too.
    const calm = Math.max(queueBefore, this.queueDelay) < 2 * this.noise && !this.cause.surge.active;
    if (calm) this.calmLoss = averaged(this.calmLoss, sample.lost, settled, this.#packets);
    this.recentLoss = averaged(this.recentLoss, sample.lost, settled, LOSS_MEMORY.recent);
  }

  /** On a new connection, rates and the standing queue start afresh. */
  onRestart(rtt: Micros): void {
    this.rtt = rtt;
    this.#reports.length = 0;
    this.queueDelay = 0;
  }

  /** What looked like a queue is the path's own delay. */
  rebase(now: Micros): void {
    this.baseDelay.forget();
    this.queueDelay = this.level = 0;
    this.levelSince = now;
  }

  /** A queue builds and drains in runs, so only a reversal from one report to the next counts as jitter. */
  #trackJitter(): void {
    if (this.#reports.length < 3) return;
    const [before, after] = [this.#reports.rise(Field.Delay, 2, 1), this.#reports.rise(Field.Delay, 1)];
    const reversal = before * after < 0 ? Math.min(Math.abs(before), Math.abs(after)) : 0;
    this.#jitter += (reversal - this.#jitter) / Math.min(MAX_REPORTS, this.#reports.length + 5);
  }

  #standingDelay(): Micros {
    let least = Infinity;
    for (let age = this.#reports.ageAt(STANDING_SPAN + Math.min(200_000, 16 * this.#jitter)); age >= 0; age--)
      least = Math.min(least, this.#reports.at(Field.Delay, age));
    return least;
  }

  #rateSince(age: number): BytesPerSecond {
    const elapsed = this.#reports.rise(Field.Arrival, age);
    return elapsed > 0 ? (this.#reports.rise(Field.Bytes, age) * 1e6) / elapsed : 0;
  }
}

function averaged(share: number, lost: number, settled: number, memory: number): number {
  return Math.min(1, Math.max(0, share + (lost - settled * share) / Math.max(memory, settled)));
}
