import { isTooGood, lossEventRateFrom } from "../tfrc/loss-audit.ts";
import type { RateFeedback } from "../tfrc/rate-control.ts";
import { RateMeter } from "../tfrc/rate-meter.ts";
import type { BytesPerSecond, Micros } from "../units.ts";
import { decodeLossIntervals } from "../wire/loss-intervals.ts";
import type { ReceivedOptions } from "../wire/received-options.ts";
import type { SentLog } from "./sent-log.ts";
import type { Path, PathWitness } from "./types.ts";

/** The Loss Event Rate option before any loss (RFC 4342 §8.5). */
export const NO_LOSS = 2 ** 32 - 1;

/** Turns a feedback packet's options into what the rate calculation needs, and checks them. */
export class FeedbackReader {
  suspectReports = 0;
  readonly #sent: SentLog;
  readonly #witness: PathWitness;
  readonly #verify: boolean;
  readonly #countsDrops: boolean;
  readonly #sendRate = new RateMeter();
  #peakSendRate: BytesPerSecond = 0;
  #firstData: number | undefined;
  #lastAck = -1;
  #lastDataPackets = 0;
  #lastLossStart = Number.NEGATIVE_INFINITY;
  #lastLossEventRate = 0;

  constructor({ sent, witness }: Path, verify: boolean, countsDrops: boolean) {
    this.#sent = sent;
    this.#witness = witness;
    this.#verify = verify;
    this.#countsDrops = countsDrops;
  }

  onSend(index: number, size: number, rtt: Micros, now: Micros): void {
    this.#firstData ??= index;
    this.#sendRate.add(size, rtt, now);
  }

  /** Undefined unless the packet is feedback (RFC 4342 §6) that covers new data (erratum 612). */
  read(ack: number, options: ReceivedOptions, rtt: Micros, now: Micros): RateFeedback | undefined {
    const { receiveRate, lossIntervals } = options;
    if (receiveRate === undefined || !lossIntervals || ack <= this.#lastAck) return undefined;
    if (options.elapsed === undefined && options.echo === undefined) return undefined;
    const packet = this.#sent.get(ack);
    if ((packet ?? this.#sent.last).dataPackets <= this.#lastDataPackets) return undefined;
    // No interval can begin before the connection did.
    const intervals = decodeLossIntervals(lossIntervals, options.dropCounts, ack).filter(
      ({ start }) => start >= 0,
    );
    if (intervals.length === 0) {
      this.suspectReports++;
      return undefined;
    }
    this.#lastAck = ack;
    this.#lastDataPackets = packet?.dataPackets ?? this.#lastDataPackets;

    const inverse = options.inverseLossEventRate;
    let lossEventRate = inverse === undefined || inverse === NO_LOSS ? 0 : 1 / inverse;
    if (this.#verify || inverse === undefined) {
      const isShort = (start: number, next: number): boolean => this.#timeBetween(start, next) <= 2 * rtt;
      const computed = lossEventRateFrom(
        intervals,
        this.#firstData ?? 0,
        this.#countsDrops ? isShort : undefined,
      );
      const suspect = inverse !== undefined && isTooGood(lossEventRate, computed);
      if (suspect) this.suspectReports++;
      if (suspect || inverse === undefined) lossEventRate = computed;
    }
    const witnessed = this.#witness.lossEventRate;
    if (isTooGood(lossEventRate, witnessed)) this.suspectReports++;
    lossEventRate = Math.max(lossEventRate, witnessed);
    const lossStart = intervals[0]?.lossLength ? intervals[0].start : Number.NEGATIVE_INFINITY;
    const newLoss = lossStart > this.#lastLossStart || lossEventRate > this.#lastLossEventRate;
    this.#lastLossStart = Math.max(this.#lastLossStart, lossStart);
    this.#lastLossEventRate = lossEventRate;

    // A queue can deliver faster than we sent, but a receiver that claims far more is not believed.
    const sentAt = packet?.time ?? now;
    const sendRate = Math.max(this.#sendRate.rate(rtt, now), this.#sendRate.rate(now - sentAt + rtt, now));
    this.#peakSendRate = Math.max(this.#peakSendRate, sendRate);
    return {
      receiveRate: Math.min(receiveRate, 4 * this.#peakSendRate),
      lossEventRate,
      newLoss,
      dataLimited: packet !== undefined && packet.rateLimitedAt <= packet.time - rtt,
    };
  }

  /** Infinite once either packet is forgotten. */
  #timeBetween(from: number, to: number): Micros {
    const [first, second] = [this.#sent.get(from), this.#sent.get(to)];
    return first && second ? second.time - first.time : Number.POSITIVE_INFINITY;
  }
}
