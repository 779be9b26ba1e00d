import { type QuickStartOutcome, QuickStartPeriod } from "../quick-start/period.ts";
import { throughput } from "../tfrc/equation.ts";
import { TfrcPacer } from "../tfrc/pacer.ts";
import { RateControl, type RateInputs } from "../tfrc/rate-control.ts";
import { SenderRtt } from "../tfrc/sender-rtt.ts";
import { WindowCounter } from "../tfrc/window-counter.ts";
import type { BytesPerSecond, Micros } from "../units.ts";
import type { ReceivedOptions } from "../wire/received-options.ts";
import { MeanSize } from "./mean-size.ts";
import type { SentPacket } from "./sent-log.ts";
import {
  MAX_PACKETS_PER_SECOND,
  MIN_INTERVAL,
  MinInterval,
  payloadShare,
  smallPacketThroughput,
} from "./small-packets.ts";
import { FeedbackReader } from "./tfrc-feedback.ts";
import { type CcidSender, DEFAULT_RTT, type Drops, initialWindow, type Path } from "./types.ts";

/** RFC 5348 §4.2. */
const INITIAL_NOFEEDBACK_TIMEOUT: Micros = 2e6;
const NEVER = Number.POSITIVE_INFINITY;

/** The sender of CCID 3 (RFC 4342) and, with `smallPackets`, of CCID 4 (RFC 5622). */
export class TfrcSender implements CcidSender, RateInputs {
  receiveRate: BytesPerSecond = 0;
  congestionEvents = 0;
  quickStart: QuickStartPeriod | undefined;
  readonly #path: Path;
  readonly #size: MeanSize;
  readonly #rtt: SenderRtt;
  readonly #control: RateControl;
  readonly #feedback: FeedbackReader;
  readonly #pacer = new TfrcPacer();
  readonly #windowCounter = new WindowCounter();
  readonly #minInterval: MinInterval | undefined;
  /** X_inst, or the Quick-Start rate. */
  #pacedRate: BytesPerSecond = 0;
  #noFeedbackAt: Micros = NEVER;
  #sentSinceTimerSet = false;
  #lastSendAt: Micros = -NEVER;
  #drained = false;
  #hasFeedback = false;
  /** The largest payload so far, which sizes W_init (RFC 5348 §4.2). CCID 4 keeps the full size. */
  #largest: number | undefined;
  #quickStartRate: BytesPerSecond = 0;
  #rateBeforeQuickStart: BytesPerSecond = 0;
  /** X_drop of RFC 4342 §5.2, and how long it holds. */
  #receiverLimit: BytesPerSecond = 0;
  #receiverLimitUntil: Micros = Number.NEGATIVE_INFINITY;

  constructor(path: Path, smallPackets: boolean, verifyReceiver: boolean) {
    this.#path = path;
    this.#size = new MeanSize(path.maxPayload);
    this.#rtt = new SenderRtt(path.rttFloor);
    this.#control = new RateControl(this);
    this.#feedback = new FeedbackReader(path, verifyReceiver, smallPackets);
    this.#minInterval = smallPackets ? new MinInterval(path.timerGranularity) : undefined;
    this.#pacedRate = this.#control.rate;
  }

  get readyAt(): Micros {
    return this.#minInterval ? Math.max(this.#pacer.readyAt, this.#minInterval.readyAt) : this.#pacer.readyAt;
  }

  get timerAt(): Micros {
    return this.quickStart ? this.quickStart.deadline : this.#noFeedbackAt;
  }

  get allowedRate(): BytesPerSecond {
    return Math.min(
      this.#pacedRate,
      this.#minInterval ? MAX_PACKETS_PER_SECOND * this.#path.maxPayload : NEVER,
    );
  }

  get rtt(): Micros | undefined {
    return this.#rtt.smoothed;
  }

  get roundTrip(): Micros {
    return this.#rtt.value || DEFAULT_RTT;
  }

  get segmentSize(): number {
    return this.#size.value;
  }

  get initialRate(): BytesPerSecond {
    return (initialWindow(this.#largest ?? this.#path.maxPayload) * 1e6) / this.roundTrip;
  }

  get recoverRate(): BytesPerSecond {
    return (initialWindow(this.#path.maxPayload) * 1e6) / this.roundTrip;
  }

  get weight(): number {
    return this.#path.weight;
  }

  get lossEventRate(): number {
    return this.#control.lossEventRate;
  }

  get suspectReports(): number {
    return this.#feedback.suspectReports;
  }

  /** RFC 5634 §3.2.1, §3.3.1. */
  get quickStartCeiling(): BytesPerSecond {
    const packetLimit = this.#minInterval ? MAX_PACKETS_PER_SECOND * this.segmentSize : NEVER;
    return Math.min(this.equationRate(this.lossEventRate), packetLimit) / payloadShare(this.segmentSize);
  }

  equationRate(p: number): BytesPerSecond {
    if (!this.#minInterval) return this.weight * throughput(this.segmentSize, this.roundTrip, p);
    return smallPacketThroughput(this.segmentSize, this.#path.maxPayload, this.roundTrip, p);
  }

  onRttSample(sample: Micros, ofData: boolean, now: Micros): void {
    const isFirst = this.rtt === undefined;
    this.#rtt.add(sample, ofData, now);
    if (!isFirst) return;
    this.#control.onFirstRtt(now);
    this.#pace(now);
  }

  onSend(packet: SentPacket, size: number, now: Micros): void {
    const previous = this.#lastSendAt;
    this.#size.add(size);
    if (!this.#minInterval && (this.#largest === undefined || size > this.#largest))
      this.#onLargest(size, now);
    if (previous === -NEVER) {
      this.#control.onFirstData(now);
      this.#pace(now);
    }
    // RFC 4342 §5: the initial window is at most four packets, however small some of them are.
    const inInitialWindow = !this.#hasFeedback && !this.quickStart;
    this.#pacer.onSend((inInitialWindow ? this.#largest : undefined) ?? Math.max(size, 1), now);
    this.#minInterval?.onSend(now);
    this.#feedback.onSend(packet.index, size, this.roundTrip, now);
    this.quickStart?.onSend(packet.index, now);
    packet.windowCounter = this.#windowCounter.next(this.roundTrip, now);

    const heldByMinInterval =
      this.#minInterval && !this.#drained && now - previous <= MIN_INTERVAL + this.#path.timerGranularity;
    if (this.#pacer.readyAt > now || heldByMinInterval) packet.rateLimitedAt = now;
    if (this.#noFeedbackAt === NEVER) this.#restartTimer(now);
    this.#sentSinceTimerSet = true;
    this.#drained = false;
    this.#lastSendAt = now;
  }

  onPacket(_index: number, ack: number, options: ReceivedOptions, now: Micros): void {
    const feedback = this.#feedback.read(ack, options, this.roundTrip, now);
    if (!feedback) return;
    const acknowledged = this.#path.sent.get(ack);
    // Below the floor, real round trips would run the counter faster than the RTT that both ends use.
    if (acknowledged && this.rtt === this.roundTrip)
      this.#windowCounter.onAcknowledged(acknowledged.windowCounter);
    this.#hasFeedback = true;
    this.receiveRate = feedback.receiveRate;
    this.#control.onFeedback(feedback, now);
    if (feedback.newLoss) this.congestionEvents++;
    const outcome = feedback.newLoss ? "congested" : this.quickStart?.onFeedback(ack, now);
    if (outcome) this.#leaveQuickStart(outcome, now);
    this.#pace(now);
    this.#restartTimer(now);
  }

  /** RFC 4342 §5.2. A drop that counts as a mark halves the rate, as no loss interval shows it. */
  onReceiverStrain({ buffer, marked }: Drops, now: Micros): void {
    const packetPerRtt = (this.segmentSize * 1e6) / this.roundTrip;
    const received = this.receiveRate || this.#control.rate;
    const limit = Math.max(received - buffer * packetPerRtt, Math.min(received, packetPerRtt));
    this.#receiverLimit = marked > 0 ? Math.min(limit, received / 2) : limit;
    this.#receiverLimitUntil = now + this.roundTrip;
    this.#leaveQuickStart("congested", now);
    // The receive rate may be older than a cut by the nofeedback timer, which must stand.
    this.#control.limit(Math.min(this.#receiverLimit, this.#control.rate), now);
    this.#pace(now);
  }

  onDrained(): void {
    this.#drained = true;
  }

  onTimer(now: Micros): void {
    if (this.quickStart) {
      const outcome = this.quickStart.onDeadline();
      if (!outcome) return;
      this.#leaveQuickStart(outcome, now);
    } else if (!this.#control.onNoFeedback(!this.#sentSinceTimerSet, now)) {
      // Further expiries would change nothing, so the timer rests until the next packet.
      this.#noFeedbackAt = NEVER;
      return;
    }
    this.#pace(now);
    this.#restartTimer(now);
  }

  /** RFC 5634 §3.2.3. */
  onQuickStartApproved(rate: BytesPerSecond, maxWait: Micros, now: Micros): void {
    const sendRate = rate * payloadShare(this.segmentSize);
    if (sendRate <= this.#control.rate || this.rtt === undefined) return;
    this.#quickStartRate = sendRate;
    this.#rateBeforeQuickStart = this.#control.rate;
    this.quickStart = new QuickStartPeriod(this.roundTrip, 2 * this.roundTrip, now + maxWait);
    this.#pace(now);
  }

  onPathChange(now: Micros): void {
    this.#leaveQuickStart("unused", now);
    this.#pace(now);
  }

  /** RFC 5634 §3.2.4, §3.2.5. The standard rate was kept up to date all along. */
  #leaveQuickStart(outcome: QuickStartOutcome | "congested", now: Micros): void {
    if (!this.quickStart) return;
    this.quickStart = undefined;
    if (outcome === "validated") this.#control.resumeFrom(this.#quickStartRate, now);
    if (outcome === "silent")
      this.#control.limit(Math.min(this.#rateBeforeQuickStart, this.#quickStartRate / 2), now);
  }

  #onLargest(size: number, now: Micros): void {
    const before = this.initialRate;
    this.#largest = Math.max(size, 1);
    if (this.#hasFeedback) return;
    this.#control.onInitialWindowChange(this.initialRate / before);
    this.#pace(now);
  }

  #pace(now: Micros): void {
    const { timerGranularity } = this.#path;
    const { rate, minimumRate } = this.#control;
    let paced = this.quickStart ? this.#quickStartRate : rate * this.#rtt.damping;
    if (now < this.#receiverLimitUntil) paced = Math.min(paced, this.#receiverLimit);
    this.#pacedRate = Math.max(paced, minimumRate);
    const interval = (this.segmentSize * 1e6) / this.#pacedRate;
    const early = Math.min(interval, timerGranularity, this.roundTrip) / 2;
    // Quick-Start Packets must be paced, so they get only the credit that late timers need.
    const burst = this.quickStart
      ? Math.min(interval + 2 * timerGranularity, this.roundTrip)
      : this.roundTrip;
    this.#pacer.configure(this.#pacedRate, this.segmentSize, burst, early, now);
  }

  #restartTimer(now: Micros): void {
    const twoPackets = (2 * this.segmentSize * 1e6) / this.#control.rate;
    const floor = this.rtt === undefined ? INITIAL_NOFEEDBACK_TIMEOUT : 4 * this.roundTrip;
    const spacing = this.#minInterval ? 2 * MIN_INTERVAL : 0;
    this.#noFeedbackAt = now + Math.max(floor, twoPackets, spacing) + this.#path.timerGranularity;
    this.#sentSinceTimerSet = false;
  }
}
