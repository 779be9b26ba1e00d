import { type Distribution, Samples, STEP, Tally } from "../series.ts";
import type { Capacity } from "./capacity.ts";

export interface LinkMeasurement {
  /** On a trace, what it offered in the window. Outages, pauses and the policer do not lower it. */
  readonly capacityMbps: number;
  /** What crossed the link, headers included. */
  readonly mbps: number;
  /** `mbps` as a share of `capacityMbps`. NaN where a trace offered nothing. */
  readonly use: number;
  /** The wait before a packet's own transmission: in the queue, for a pause to end, or for the trace. */
  readonly queueDelayMs: Distribution;
  /** How long after their time packets were handed over. Zero in virtual time. */
  readonly lateMs: Distribution;
  /** Packets offered. */
  readonly packets: number;
  /** Packets dropped by the policer, the full queue or CoDel. */
  readonly dropped: number;
  /** Packets taken by `loss` and `outages`. */
  readonly lost: number;
}

/** A link's records, by seconds since it was made. They reach back `historySeconds`. */
export class Meter {
  readonly bits: Tally;
  readonly packets: Tally;
  readonly dropped: Tally;
  readonly lost: Tally;
  readonly queueDelayMs: Samples;
  readonly lateMs: Samples;
  readonly #capacity: Capacity;

  constructor(capacity: Capacity, historySeconds: number) {
    this.#capacity = capacity;
    this.bits = new Tally(historySeconds);
    this.packets = new Tally(historySeconds);
    this.dropped = new Tally(historySeconds);
    this.lost = new Tally(historySeconds);
    this.queueDelayMs = new Samples(historySeconds);
    this.lateMs = new Samples(historySeconds);
  }

  between(from: number, to: number, elapsed: number): LinkMeasurement {
    const start = Math.round(from / STEP) * STEP;
    const end = Math.round(to / STEP) * STEP;
    const seconds = Math.min(end, elapsed) - start;
    const capacityMbps = this.#capacity.megabitsBetween(start, start + seconds) / seconds;
    const mbps = this.bits.between(start, end) / 1e6 / seconds;
    return {
      capacityMbps,
      mbps,
      use: mbps / capacityMbps,
      queueDelayMs: this.queueDelayMs.between(start, end),
      lateMs: this.lateMs.between(start, end),
      packets: this.packets.between(start, end),
      dropped: this.dropped.between(start, end),
      lost: this.lost.between(start, end),
    };
  }
}
