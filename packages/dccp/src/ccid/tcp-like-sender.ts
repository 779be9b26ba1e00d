import { type QuickStartOutcome, QuickStartPeriod } from "../quick-start/period.ts";
import { TfrcPacer } from "../tfrc/pacer.ts";
import { RateMeter } from "../tfrc/rate-meter.ts";
import type { BytesPerSecond, Micros } from "../units.ts";
import type { ReceivedOptions } from "../wire/received-options.ts";
import { decodeAckVector } from "../wire/runs.ts";
import { AckRatio } from "./ack-ratio.ts";
import { Flight } from "./flight.ts";
import { MeanSize } from "./mean-size.ts";
import type { SentPacket } from "./sent-log.ts";
import { TransmitTimeout } from "./transmit-timeout.ts";
import type { CcidFeatures } from "./types.ts";
import { type CcidSender, DEFAULT_RTT, type Drops, HEADER_SIZE, initialWindow, type Path } from "./types.ts";

/** Half of what one Ack Vector option can cover. */
const MAX_WINDOW = 8000;
const NEVER = Number.POSITIVE_INFINITY;

type Negotiator = Pick<CcidFeatures, "setAckRatio" | "receivesNdpCount">;

/** The sender of CCID 2 (RFC 4341). Windows count packets. */
export class TcpLikeSender implements CcidSender {
  readonly suspectReports = 0;
  #cwnd: number;
  #ssthresh = NEVER;
  congestionEvents = 0;
  quickStart: QuickStartPeriod | undefined;
  readonly #path: Path;
  readonly #agreement: Negotiator;
  readonly #size: MeanSize;
  readonly #flight = new Flight();
  readonly #timeout = new TransmitTimeout();
  readonly #ackRatio = new AckRatio();
  readonly #delivered = new RateMeter();
  #deliveredAt: Micros = 0;
  /** The transmit timeout or, with nothing in flight, the next step of an idle period. */
  #timeoutAt: Micros = NEVER;
  /** Acknowledged packets not yet turned into growth. */
  #growth = 0;
  /** Losses up to this packet belong to the last congestion event. */
  #recoverAfter = -1;
  /** The largest pipe of about the last window, and the packet at whose Ack that is stale. */
  #peakPipe = 0;
  #peakPipeUntil = -1;
  #lastAck = -1;
  #frozenUntil: Micros = -NEVER;
  #peakWindowSinceLoss = 0;
  /** Packets in the current loss interval and, on average, in those before: for statistics only. */
  #sinceLoss = 0;
  #meanInterval = 0;
  #quickStartPacer: TfrcPacer | undefined;
  #windowBeforeQuickStart = 0;

  constructor(path: Path, agreement: Negotiator) {
    this.#path = path;
    this.#agreement = agreement;
    this.#size = new MeanSize(path.maxPayload);
    this.#cwnd = this.#initialWindow;
  }

  get readyAt(): Micros {
    return this.#flight.size >= this.#cwnd ? NEVER : (this.#quickStartPacer?.readyAt ?? -NEVER);
  }

  get timerAt(): Micros {
    return Math.min(this.#timeoutAt, this.quickStart?.deadline ?? NEVER);
  }

  /** The window counts packets of any size, so this is what full ones would carry. */
  get allowedRate(): BytesPerSecond {
    return (this.#cwnd * this.#path.maxPayload * 1e6) / this.#roundTrip;
  }

  get rtt(): Micros | undefined {
    return this.#timeout.smoothed;
  }

  get segmentSize(): number {
    return this.#size.value;
  }

  get receiveRate(): BytesPerSecond {
    return this.#delivered.rate(this.#roundTrip, this.#deliveredAt);
  }

  get lossEventRate(): number {
    return this.congestionEvents === 0 ? 0 : 1 / Math.max(1, this.#meanInterval, this.#intervalWithCurrent);
  }

  /** RFC 5634 §3.1.1. */
  get quickStartCeiling(): BytesPerSecond {
    if (this.congestionEvents === 0) return NEVER;
    return (this.#peakWindowSinceLoss * (this.segmentSize + HEADER_SIZE) * 1e6) / this.#roundTrip;
  }

  get #roundTrip(): Micros {
    return Math.max(this.rtt ?? DEFAULT_RTT, this.#path.rttFloor);
  }

  get #initialWindow(): number {
    return Math.floor(initialWindow(this.#path.maxPayload) / this.#path.maxPayload);
  }

  get #intervalWithCurrent(): number {
    return this.#meanInterval + (this.#sinceLoss - this.#meanInterval) / (this.#meanInterval > 0 ? 6 : 1);
  }

  onRttSample(sample: Micros, ofData: boolean, now: Micros): void {
    this.#timeout.add(sample, ofData, now);
  }

  onSend(packet: SentPacket, size: number, now: Micros): void {
    if (this.#flight.size === 0) this.#timeoutAt = now + this.#timeout.value;
    this.#flight.add(packet.index);
    this.#size.add(size);
    this.#sinceLoss++;
    if (this.#flight.size >= this.#peakPipe || this.#lastAck >= this.#peakPipeUntil) {
      this.#peakPipe = this.#flight.size;
      this.#peakPipeUntil = packet.index;
    }
    this.quickStart?.onSend(packet.index, now);
    this.#quickStartPacer?.onSend(size + HEADER_SIZE, now);
  }

  onPacket(index: number, ack: number, options: ReceivedOptions, now: Micros): void {
    this.#ackRatio.onPeerPacket(index, options.ndpCount > 0 || !this.#agreement.receivesNdpCount);
    if (!options.ackVector || ack < 0 || this.#flight.size === 0) return;
    const runs = decodeAckVector(options.ackVector, ack);
    // RFC 4340 §11.4: a vector that reaches back before the first packet is invalid.
    if ((runs.at(-1)?.low ?? -1) < 0) return;
    this.#lastAck = Math.max(this.#lastAck, ack);
    const { acknowledged, congested } = this.#flight.onAckVector(runs);
    if (congested > this.#recoverAfter) this.#onCongestion();
    else if (!this.quickStart && ack > this.#recoverAfter && now >= this.#frozenUntil)
      this.#grow(acknowledged);
    const outcome = this.quickStart?.onFeedback(ack, now);
    if (outcome) this.#leaveQuickStart(outcome);

    if (acknowledged > 0) {
      this.#timeout.onProgress();
      this.#timeoutAt = now + this.#timeout.value;
      this.#delivered.add(acknowledged * this.segmentSize, this.#roundTrip, now);
      this.#deliveredAt = now;
    }
    this.#updateAckRatio(acknowledged);
  }

  /** §5.2, and RFC 4340 §11.6. */
  onReceiverStrain({ buffer, marked }: Drops, now: Micros): void {
    this.#leaveQuickStart("unused");
    if (marked > 0 && this.#lastAck > this.#recoverAfter) this.#onCongestion();
    this.#cwnd = Math.max(1, this.#cwnd - buffer);
    this.#ssthresh = Math.min(this.#ssthresh, Math.max(2, this.#cwnd));
    this.#frozenUntil = now + this.#roundTrip;
  }

  /** Use of the window is judged from `pipe`, which needs no word from the application. */
  onDrained(): void {}

  onTimer(now: Micros): void {
    const outcome =
      this.quickStart && now >= this.quickStart.deadline ? this.quickStart.onDeadline() : undefined;
    if (outcome) this.#leaveQuickStart(outcome);
    if (now < this.#timeoutAt) return;
    if (this.#flight.size === 0) this.#onIdle(now);
    else this.#onTimeout();
  }

  #onTimeout(): void {
    this.#onCongestion();
    this.#cwnd = 1;
    this.#peakWindowSinceLoss = 1;
    this.#flight.clear();
    this.#timeout.backOff();
    this.#timeoutAt = NEVER;
    this.#updateAckRatio(0);
  }

  /** RFC 5634 §3.1.3. */
  onQuickStartApproved(rate: BytesPerSecond, maxWait: Micros, now: Micros): void {
    const packetSize = this.segmentSize + HEADER_SIZE;
    const window = Math.min(Math.floor((rate * this.#roundTrip) / 1e6 / packetSize), MAX_WINDOW);
    if (window <= this.#cwnd || this.rtt === undefined) return;
    this.#windowBeforeQuickStart = this.#cwnd;
    this.#cwnd = window;
    this.quickStart = new QuickStartPeriod(this.#roundTrip, this.#roundTrip, now + maxWait);
    this.#quickStartPacer = new TfrcPacer();
    const burst = (packetSize * 1e6) / rate + 2 * this.#path.timerGranularity;
    this.#quickStartPacer.configure(rate, packetSize, burst, 0, now);
  }

  onPathChange(): void {
    this.#leaveQuickStart("unused");
  }

  /** RFC 5634 §3.1.4, §3.1.5. */
  #leaveQuickStart(outcome: QuickStartOutcome): void {
    if (!this.quickStart) return;
    this.quickStart = undefined;
    this.#quickStartPacer = undefined;
    this.#cwnd = Math.max(this.#windowBeforeQuickStart, outcome === "validated" ? this.#flight.size : 0);
    if (outcome === "silent") this.#halve();
  }

  /** §5, and §5.1: a window that is less than half used does not grow. */
  #grow(acknowledged: number): void {
    if (2 * this.#peakPipe <= this.#cwnd) return;
    this.#growth += acknowledged;
    if (this.#cwnd < this.#ssthresh) {
      this.#cwnd += Math.min(this.#growth >> 1, this.#ackRatio.value >> 1);
      this.#growth &= 1;
    } else if (this.#growth >= this.#cwnd) {
      this.#growth -= this.#cwnd++;
    }
    // The top of the sawtooth, for a window that halves at each of the losses witnessed.
    const witnessed = Math.ceil(Math.sqrt(8 / (3 * this.#path.witness.lossEventRate)));
    this.#cwnd = Math.min(this.#cwnd, witnessed, MAX_WINDOW);
    this.#peakWindowSinceLoss = Math.max(this.#peakWindowSinceLoss, this.#cwnd);
  }

  #onCongestion(): void {
    this.#leaveQuickStart("unused");
    this.#halve();
    this.#recoverAfter = this.#path.sent.last.index;
    this.#peakWindowSinceLoss = this.#cwnd;
    this.#meanInterval = this.#intervalWithCurrent;
    this.#sinceLoss = 0;
    this.congestionEvents++;
  }

  #halve(): void {
    this.#cwnd = Math.max(1, this.#cwnd >> 1);
    this.#ssthresh = Math.max(2, this.#cwnd);
    this.#growth = 0;
  }

  /** §5.1, by RFC 2861: the window halves for each timeout spent idle, down to the initial one. */
  #onIdle(now: Micros): void {
    if (this.#cwnd > this.#initialWindow && !this.quickStart) {
      this.#ssthresh = Math.max(this.#ssthresh, Math.floor(0.75 * this.#cwnd));
      this.#cwnd = Math.max(this.#initialWindow, this.#cwnd >> 1);
    }
    this.#timeoutAt = this.#cwnd > this.#initialWindow ? now + this.#timeout.value : NEVER;
  }

  #updateAckRatio(acknowledged: number): void {
    this.#ackRatio.onAcknowledged(acknowledged, this.#cwnd);
    this.#agreement.setAckRatio(this.#ackRatio.value);
  }
}
