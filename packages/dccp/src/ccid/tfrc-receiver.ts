import { lossEventRateFor } from "../tfrc/equation.ts";
import { LossDetector, type Moment } from "../tfrc/loss-detector.ts";
import { LossHistory } from "../tfrc/loss-history.ts";
import { RateMeter } from "../tfrc/rate-meter.ts";
import { COUNTS_PER_RTT, ReceiverRtt } from "../tfrc/receiver-rtt.ts";
import type { BytesPerSecond, Micros } from "../units.ts";
import { lossIntervalsSize, writeDroppedPackets, writeLossIntervals } from "../wire/loss-intervals.ts";
import { OptionType, type OptionWriter } from "../wire/options.ts";
import { MeanSize } from "./mean-size.ts";
import { nominalSegmentSize, payloadShare } from "./small-packets.ts";
import { NO_LOSS } from "./tfrc-feedback.ts";
import type { Arrival, CcidFeatures, CcidReceiver, LastArrival, Path } from "./types.ts";

/** Enough to meet the next packet of a 30 Hz sender. */
const MAX_PATIENCE: Micros = 40e3;
/** Receive Rate and Loss Event Rate. */
const RATE_OPTIONS_SIZE = 12;

/** The receiver of CCID 3 (RFC 4342, RFC 5348 §6) and, with `smallPackets`, of CCID 4 (RFC 5622). */
export class TfrcReceiver implements CcidReceiver {
  receiveRate: BytesPerSecond = 0;
  readonly #path: Path;
  readonly #agreement: Pick<CcidFeatures, "receivesRttEstimate">;
  readonly #last: Readonly<LastArrival>;
  readonly #smallPackets: boolean;
  readonly #rtt = new ReceiverRtt();
  readonly #meter = new RateMeter();
  readonly #size = new MeanSize(1);
  #losses: { detector: LossDetector; history: LossHistory } | undefined;
  #peakRate: BytesPerSecond = 0;
  #newestData = -1;
  #lastArrival: Micros = 0;
  #sawEstimate = false;
  #hasNewData = false;
  #urgent = false;
  #feedbackAt: Micros = Number.NEGATIVE_INFINITY;
  #feedbackCounter = 0;

  constructor(
    path: Path,
    agreement: Pick<CcidFeatures, "receivesRttEstimate">,
    last: Readonly<LastArrival>,
    smallPackets: boolean,
  ) {
    this.#path = path;
    this.#agreement = agreement;
    this.#last = last;
    this.#smallPackets = smallPackets;
  }

  get dueAt(): Micros {
    if (this.#urgent) return Number.NEGATIVE_INFINITY;
    return this.#hasNewData ? this.#feedbackAt + this.#roundTrip : Number.POSITIVE_INFINITY;
  }

  get patience(): Micros {
    return Math.min(this.#roundTrip, MAX_PATIENCE);
  }

  get rtt(): Micros | undefined {
    return this.#rtt.measured ? this.#rtt.value : undefined;
  }

  get lossEventRate(): number {
    return this.#losses?.history.lossEventRate({ time: this.#lastArrival, counter: this.#rtt.counter }) ?? 0;
  }

  get lost(): number {
    return this.#losses?.detector.lost ?? 0;
  }

  get #roundTrip(): Micros {
    return Math.max(this.#rtt.value, this.#path.rttFloor);
  }

  /** The option can come a packet ahead of the Confirm that promises it. */
  get #usesEstimate(): boolean {
    return this.#sawEstimate || this.#agreement.receivesRttEstimate;
  }

  onPacket({ index, size, ccval, options }: Arrival, now: Micros): void {
    const rtt = this.#rtt;
    if (options.rttEstimate !== undefined) {
      this.#sawEstimate = true;
      rtt.onEstimate(options.rttEstimate, now);
    }
    if (size !== undefined) {
      if (index > this.#newestData) {
        this.#newestData = index;
        rtt.onCounter(ccval, !this.#usesEstimate, now);
        // RFC 4342 §10.3.
        if (!this.#usesEstimate && rtt.counter >= this.#feedbackCounter + COUNTS_PER_RTT) this.#urgent = true;
      }
      this.#meter.add(size, this.#roundTrip, now);
      this.#size.add(size);
      this.#hasNewData = true;
    }
    this.#lastArrival = now;
    this.#losses ??= this.#startLosses();
    const changed = this.#losses.detector.add(index, size !== undefined, options.ndpCount, now, rtt.counter);
    if (changed && this.#newestData >= 0) this.#urgent = true;
  }

  wantsRide(now: Micros): boolean {
    return now >= this.dueAt;
  }

  writeFeedback(writer: OptionWriter, ack: number, now: Micros): boolean {
    const history = this.#losses?.history;
    if (!history || this.#newestData < 0) return true;
    if (writer.room < RATE_OPTIONS_SIZE + lossIntervalsSize(history.reportedCount, this.#smallPackets))
      return false;
    // RFC 5348 §6.3: the first feedback reports no rate.
    this.receiveRate = Number.isFinite(this.#feedbackAt) ? this.#measureRate(now) : 0;
    const p = this.lossEventRate;
    const { skip, intervals } = history.report(ack);
    writer.uint(OptionType.ReceiveRate, 4, Math.min(Math.round(this.receiveRate), 2 ** 32 - 1));
    writer.uint(
      OptionType.LossEventRate,
      4,
      p > 0 ? Math.min(Math.ceil(1 / p - 1e-9), NO_LOSS - 1) : NO_LOSS,
    );
    writeLossIntervals(writer, skip, intervals);
    if (this.#smallPackets) writeDroppedPackets(writer, intervals);
    this.#feedbackAt = now;
    this.#feedbackCounter = this.#rtt.counter;
    this.#hasNewData = false;
    this.#urgent = false;
    return true;
  }

  /** X_recv, which is never less than a packet in a round trip (RFC 5348 §6.2). */
  #measureRate(now: Micros): BytesPerSecond {
    const rate = Math.max(this.#meter.rate(this.#roundTrip, now), (this.#size.value * 1e6) / this.#roundTrip);
    this.#peakRate = Math.max(this.#peakRate, rate);
    return rate;
  }

  /** Packets lost ahead of the first to arrive count too (RFC 5348 §6.3.1). */
  #startLosses(): { detector: LossDetector; history: LossHistory } {
    const firstIndex = this.#last.index + 1;
    const history = new LossHistory(firstIndex, {
      countsDrops: this.#smallPackets,
      roundTripsBetween: (from: Moment, to: Moment): number =>
        this.#usesEstimate
          ? (to.time - from.time) / this.#roundTrip
          : (to.counter - from.counter) / COUNTS_PER_RTT,
      firstIntervalLength: (isNull: boolean): number => this.#firstIntervalLength(isNull),
    });
    return { history, detector: new LossDetector(firstIndex, this.#last.time, history) };
  }

  /** RFC 5348 §6.3.1: the interval at which the equation gives the best rate seen so far. */
  #firstIntervalLength(isNull: boolean): number {
    const size = this.#size.value;
    const segment = this.#smallPackets ? nominalSegmentSize(this.#path.maxPayload) : size;
    const packetPerRtt = (segment * 1e6) / this.#roundTrip;
    this.#measureRate(this.#lastArrival);
    const peak = this.#smallPackets ? this.#peakRate / payloadShare(size) : this.#peakRate;
    // A sender that never filled its initial window keeps two packets a round trip, as TCP's ssthresh would.
    const target = isNull ? packetPerRtt / 2 : Math.max(peak, 2 * packetPerRtt);
    return 1 / lossEventRateFor(segment, this.#roundTrip, target);
  }
}
