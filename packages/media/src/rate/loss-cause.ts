import type { BytesPerSecond, Micros } from "@weir/dccp";

/** Packets over which the usual is learnt, and losses over which the verdict is. */
const USUAL_MEMORY = 200;
const LOSS_MEMORY = 16;
/** Deviations. One wild value must not decide. */
const MOST_SURPRISE = 2;
/** Loss can do no better than go with nothing. A lower score is chance, and would hide later evidence. */
const LEAST_SCORE = -0.2;
/** A bucket that drains a little faster than we deliver empties now and then, so its level has no trend. */
const DRAIN_MARGIN = 1.05;

/** The share of packets that begin a run of losses: assumed at first, and over how many packets it is learnt. */
const USUAL_LOSS = { first: 0.02, firstPackets: 50, memory: 1000 };
/** A surge is this much more loss than usual, at odds of e^`evidence` (Page's cumulative sum). */
const SURGE = { excess: 0.15, evidence: 7 };

/** Notices loss that has risen beyond chance. */
class Surge {
  /** Of the latest losses, the share that came in one. */
  share = 0;
  #usual = USUAL_LOSS.first;
  #packets = USUAL_LOSS.firstPackets;
  #evidence = 0;

  get active(): boolean {
    return this.#evidence > SURGE.evidence;
  }

  onPacket(lost: boolean): void {
    const usual = Math.max(USUAL_LOSS.first / 2, this.#usual);
    const odds = lost ? 1 + SURGE.excess / usual : Math.max(0.1, 1 - SURGE.excess / (1 - usual));
    this.#evidence = Math.max(0, Math.min(1.5 * SURGE.evidence, this.#evidence + Math.log(odds)));
    this.#packets = Math.min(USUAL_LOSS.memory, this.#packets + 1);
    this.#usual += (Number(lost) - this.#usual) / this.#packets;
    if (lost) this.share += (Number(this.active) - this.share) / (LOSS_MEMORY / 2);
  }
}

/** How far above its usual a quantity stood when packets were lost, in standard deviations. */
class Coincidence {
  readonly #leastDeviation: number;
  #mean = 0;
  #variance = 0;
  #count = 0;
  /** Sums of surprise, and their weights, which decay at each loss. */
  readonly #all = { sum: 0, weight: 0 };
  readonly #lost = { sum: 0, weight: 0 };

  constructor(leastDeviation: number) {
    this.#leastDeviation = leastDeviation;
  }

  get score(): number {
    return this.#lost.sum / LOSS_MEMORY;
  }

  /** The part of `score` that packets which arrived had too, as all do while the quantity climbs. */
  get trend(): number {
    return (this.#lost.weight * this.#all.sum) / Math.max(1, this.#all.weight) / LOSS_MEMORY;
  }

  onPacket(value: number): void {
    const change = value - this.#mean;
    this.#count = Math.min(USUAL_MEMORY, this.#count + 1);
    this.#mean += change / this.#count;
    this.#variance += (change * (value - this.#mean) - this.#variance) / this.#count;
    this.#all.sum += this.#surprise(value);
    this.#all.weight++;
  }

  onLoss(value: number): void {
    const [all, lost] = [this.#all, this.#lost];
    for (const sums of [all, lost]) {
      sums.sum *= 1 - 1 / LOSS_MEMORY;
      sums.weight *= 1 - 1 / LOSS_MEMORY;
    }
    lost.sum = Math.max(LEAST_SCORE * LOSS_MEMORY, lost.sum + this.#surprise(value));
    lost.weight++;
  }

  #surprise(value: number): number {
    const surprise = (value - this.#mean) / Math.max(this.#leastDeviation, Math.sqrt(this.#variance));
    return Math.max(-MOST_SURPRISE, Math.min(MOST_SURPRISE, surprise));
  }
}

/**
 * Measures whether loss goes with anything. Random loss does not, so both scores stay near 0. A queue that
 * overflows loses packets when delay is high (Cen, Cosman and Voelker, 2003). A policer adds no delay, but
 * loses them when we have just sent much. Either takes its score to about 1.
 */
export class LossCause {
  readonly #delay = new Coincidence(1000);
  readonly #burst = new Coincidence(200);
  readonly surge = new Surge();
  #lastDelay: Micros = 0;
  /** Bytes in a leaky bucket, which mirrors what a policer's has lost. */
  #level = 0;
  #sentAt: Micros = -Infinity;
  #inRun = false;

  get withDelay(): number {
    return this.#delay.score;
  }

  /** Our own rate's growth fills the bucket too, and says nothing. */
  get withBursts(): number {
    return this.#burst.score - Math.max(0, this.#burst.trend);
  }

  /** Packets in the order sent. A lost one has no `delay`, and is judged by that of the one before. */
  onPacket(sentAt: Micros, size: number, delay: Micros | undefined, delivered: BytesPerSecond): void {
    const drained = (DRAIN_MARGIN * delivered * Math.min(1e6, sentAt - this.#sentAt)) / 1e6;
    this.#level = Math.max(0, this.#level - Math.max(0, drained));
    this.#sentAt = sentAt;
    this.#burst.onPacket(this.#level + size);
    if (delay !== undefined || !this.#inRun) this.surge.onPacket(delay === undefined);
    if (delay !== undefined) {
      this.#delay.onPacket(delay);
      this.#lastDelay = delay;
      this.#level += size;
    } else if (!this.#inRun) {
      this.#delay.onLoss(this.#lastDelay);
      this.#burst.onLoss(this.#level + size);
    }
    this.#inRun = delay === undefined;
  }
}
