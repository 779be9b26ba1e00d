import type { Micros } from "@weir/dccp";
import { type ChannelAck, MAX_ACK_RANGES, type Range, STAMP_PERIOD } from "./wire.ts";

/** How long an acknowledgement may wait for data to ride on. */
export const ACK_DELAY: Micros = 25_000;
const PACKETS_PER_ACK = 8;
/** Each acknowledgement repeats this many packets' fates, so that a lost one costs nothing. */
const ACK_SPAN = 64;
const RANGES_KEPT = 32;
/** The most by which two clocks' speeds are taken to differ. */
const CLOCK_DRIFT = 0.001;

/** The packets that have come: which to acknowledge, which are copies, and how late each is. */
export class ChannelArrivals {
  /** When an acknowledgement is due. */
  ackAt: Micros = Infinity;
  /** Newest first. */
  readonly #ranges: Range[] = [];
  #forgottenUpTo = -1;
  #newestAt: Micros = 0;
  #unacknowledged = 0;
  /** The least arrival time minus send time, in milliseconds: that of a packet that met no queue. */
  #quickest: number | undefined;
  #measuredAt: Micros = 0;

  /** False for a copy, and for a packet too old to tell from one. */
  isNew(number: number): boolean {
    return (
      number > this.#forgottenUpTo && !this.#ranges.some(({ low, high }) => low <= number && number <= high)
    );
  }

  /** Only for a number that is new. */
  add(number: number, now: Micros): void {
    const ranges = this.#ranges;
    let index = 0;
    while ((ranges[index]?.low ?? -1) > number) index++;
    const above = ranges[index - 1];
    let range = ranges[index];
    if (range?.high === number - 1) range.high = number;
    else {
      range = { low: number, high: number };
      ranges.splice(index, 0, range);
    }
    if (above?.low === number + 1) {
      above.low = range.low;
      ranges.splice(index, 1);
    }
    if (ranges.length > RANGES_KEPT) this.#forgottenUpTo = (ranges.pop() as Range).high;
    if (index === 0) this.#newestAt = now;
    this.ackAt = Math.min(this.ackAt, ++this.#unacknowledged < PACKETS_PER_ACK ? now + ACK_DELAY : now);
  }

  /** Milliseconds that a packet stamped `sentAt` spent in queues. The two clocks need not agree. */
  lateness(sentAt: number, now: Micros): number {
    const transit = now / 1000 - sentAt;
    const quickest = (this.#quickest ?? transit) + ((now - this.#measuredAt) / 1000) * CLOCK_DRIFT;
    const excess = transit - quickest;
    const late = Math.max(0, excess - Math.round(excess / STAMP_PERIOD) * STAMP_PERIOD);
    this.#quickest = this.#quickest === undefined ? transit : transit - late;
    this.#measuredAt = now;
    return transit - this.#quickest;
  }

  takeAck(now: Micros): ChannelAck | undefined {
    this.ackAt = Infinity;
    this.#unacknowledged = 0;
    const newest = this.#ranges[0];
    if (!newest) return undefined;
    const oldest = newest.high - ACK_SPAN + 1;
    const ranges: Range[] = [];
    for (const { low, high } of this.#ranges) {
      if (high < oldest || ranges.length === MAX_ACK_RANGES) break;
      ranges.push({ low: Math.max(low, oldest), high });
    }
    return { delayMs: Math.floor((now - this.#newestAt) / 1000), ranges };
  }
}
