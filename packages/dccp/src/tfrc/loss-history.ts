import { type LossInterval, MAX_SKIP_LENGTH } from "../wire/loss-intervals.ts";
import {
  generalDiscount,
  lossEventRateOf,
  REPORTED_INTERVALS,
  type WeightedInterval,
} from "./average-interval.ts";
import type { Gap, Moment } from "./loss-detector.ts";

/** A few to spare, for when late packets undo loss events. */
const KEPT_INTERVALS = REPORTED_INTERVALS + 3;
/**
 * A longer gap is an outage, and one loss event. The nofeedback timer has answered it already, and an
 * event for each of its round trips would wipe out the history.
 */
const OUTAGE_ROUND_TRIPS = 4;

interface Interval extends Moment {
  start: number;
  /** The last packet of the lossy part. */
  lossEnd: number;
  nonData: number;
  drops: number;
  /** Closed within two round trips. */
  short: boolean;
  discount: number;
  /** The discount that its start laid on the intervals before it. */
  discountLaid: number;
  /** The first interval's synthetic length (RFC 5348 §6.3.1). */
  seed: number | undefined;
}

export interface LossHistoryRules {
  /** TFRC-SP: a short interval is divided by its losses (RFC 4828 §3). */
  countsDrops: boolean;
  roundTripsBetween(from: Moment, to: Moment): number;
  firstIntervalLength(isNull: boolean): number;
}

/** Groups losses into events, and packets into loss intervals (RFC 5348 §5.2-5.5, RFC 4342 §6.1). */
export class LossHistory {
  /** Newest first. */
  readonly #intervals: Interval[];
  readonly #rules: LossHistoryRules;
  /** The last packet that belongs to an interval. */
  #end: number;

  constructor(firstIndex: number, rules: LossHistoryRules) {
    this.#rules = rules;
    this.#end = firstIndex - 1;
    this.#intervals = [newInterval(firstIndex, { time: 0, counter: 0 }, 1)];
  }

  /** Extends the current interval to `index`, over `nonData` packets that do not count. */
  advance(index: number, nonData: number): void {
    this.#end = index;
    if (nonData > 0) this.#current.nonData += nonData;
  }

  /** True if a loss event starts in the gap. By the window counter, a gap takes no time (RFC 4342 §10.2). */
  addLoss(gap: Gap): boolean {
    const rules = this.#rules;
    const perPacket = rules.roundTripsBetween(gap, { time: gap.time + gap.spacing, counter: gap.counter });
    const splits = perPacket > 0 && perPacket * (gap.high - gap.low) <= OUTAGE_ROUND_TRIPS;
    const before = this.#current;
    for (let low = gap.low; low <= gap.high; low = this.#end + 1) {
      const at = { time: gap.time + (low - gap.low) * gap.spacing, counter: gap.counter };
      if (this.#intervals.length === 1 || rules.roundTripsBetween(this.#current, at) > 1)
        this.#startEvent(low, at);
      const left = 1 - rules.roundTripsBetween(this.#current, at);
      this.#end = splits ? Math.min(gap.high, low + Math.floor(left / perPacket)) : gap.high;
      this.#current.drops += this.#end - low + 1;
      this.#current.lossEnd = this.#end;
    }
    return this.#current !== before;
  }

  #startEvent(index: number, at: Moment): void {
    const previous = this.#current;
    if (this.#intervals.length === 1) {
      previous.seed = this.#rules.firstIntervalLength(index - previous.start <= previous.nonData);
    } else {
      previous.short = this.#rules.roundTripsBetween(previous, at) <= 2;
    }
    const discount = generalDiscount(this.#weighted());
    for (const interval of this.#intervals) if (interval !== previous) interval.discount *= discount;
    this.#intervals.unshift(newInterval(index, at, discount));
    this.#intervals.length = Math.min(this.#intervals.length, KEPT_INTERVALS);
  }

  /** A packet counted as lost has come after all (RFC 5348 §5.1). True if that undoes a loss event. */
  removeLoss(index: number, isData: boolean): boolean {
    const intervals = this.#intervals;
    const position = intervals.findIndex((interval) => interval.start <= index);
    const interval = intervals[position];
    const before = intervals[position + 1];
    if (!interval || interval.drops === 0) return false;
    if (!isData) interval.nonData++;
    if (--interval.drops > 0 || !before) return false;
    intervals.splice(position, 1);
    before.nonData += interval.nonData;
    before.short = false;
    for (const older of intervals.slice(position + 1)) {
      older.discount = Math.min(1, older.discount / interval.discountLaid);
    }
    if (intervals.length === 1 && before.lossEnd < before.start) before.seed = undefined;
    return true;
  }

  lossEventRate(now: Moment): number {
    const countCurrent = !this.#rules.countsDrops || this.#rules.roundTripsBetween(this.#current, now) > 2;
    return lossEventRateOf(this.#weighted(), countCurrent);
  }

  get reportedCount(): number {
    return Math.min(this.#intervals.length, REPORTED_INTERVALS);
  }

  /** The content of a Loss Intervals option on a packet that acknowledges `ack`. */
  report(ack: number): { skip: number; intervals: LossInterval[] } {
    // Skip Length cannot cover a wide gap that is still undecided. The rest shows as lossless for now.
    const skip = Math.min(Math.max(ack - this.#end, 0), MAX_SKIP_LENGTH);
    const lossFree = this.#intervals.length === 1;
    const intervals = this.#intervals.slice(0, REPORTED_INTERVALS).map((interval, i) => ({
      start: interval.start,
      lossLength: interval.lossEnd - interval.start + 1,
      losslessLength: Math.max(0, (i === 0 ? ack - skip : this.#endOf(i)) - interval.lossEnd),
      dataLength: lossFree ? 0 : Math.ceil(this.#dataLength(interval, i)),
      dropCount: interval.drops,
    }));
    return { skip, intervals };
  }

  get #current(): Interval {
    return this.#intervals[0] as Interval;
  }

  #endOf(position: number): number {
    return position === 0 ? this.#end : (this.#intervals[position - 1] as Interval).start - 1;
  }

  #dataLength(interval: Interval, position: number): number {
    return interval.seed ?? Math.max(1, this.#endOf(position) - interval.start + 1 - interval.nonData);
  }

  #weighted(): WeightedInterval[] {
    return this.#intervals.map((interval, i) => {
      const divisor = this.#rules.countsDrops && interval.short && i > 0 ? Math.max(1, interval.drops) : 1;
      return { length: this.#dataLength(interval, i) / divisor, discount: interval.discount };
    });
  }
}

function newInterval(start: number, at: Moment, discountLaid: number): Interval {
  return {
    start,
    time: at.time,
    counter: at.counter,
    lossEnd: start - 1,
    nonData: 0,
    drops: 0,
    short: false,
    discount: 1,
    discountLaid,
    seed: undefined,
  };
}
