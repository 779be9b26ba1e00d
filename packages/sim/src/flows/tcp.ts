import type { Micros } from "@weir/dccp";
import { Task } from "@weir/session";
import type { Send } from "../link/bottleneck.ts";
import { MILLISECOND, SECOND } from "../virtual-time.ts";
import type { FlowContext } from "./flow.ts";
import { Scoreboard, type Transmission } from "./scoreboard.ts";
import type { CongestionWindow, WindowRule } from "./window-rule.ts";

/** Bytes of payload in a 1,500-byte packet. */
export const SEGMENT_SIZE: number = 1448;
/** Bytes by which a TCP header with timestamps exceeds the UDP header that the link adds. */
const HEADER = 24;
const INITIAL_WINDOW = 3;
const DUPLICATE_THRESHOLD = 3;
/** The least margin over the RTT before a timeout, as in Linux. */
const TIMEOUT_MARGIN: Micros = 200 * MILLISECOND;
const LONGEST_TIMEOUT: Micros = 60 * SECOND;
/** Segments. */
const RECEIVE_WINDOW = 10_000;

interface Segment extends Transmission {
  readonly sentAt: Micros;
}

interface Ack {
  /** The next segment expected. */
  readonly number: number;
  /** Echoed from the segment that caused it. */
  readonly sentAt: Micros;
  /** Distinct segments received so far. */
  readonly arrivals: number;
}

/** A kind of TCP. */
export interface TcpVariant {
  newRule(): WindowRule;
  readonly sack: boolean;
}

/**
 * One TCP transfer, counted in whole segments: RFC 5681 under a window rule, with the timer of RFC 6298.
 * It recovers by SACK (RFC 6675), or else as NewReno (RFC 6582) with limited transmit (RFC 3042).
 * Every segment is acknowledged. It shares no code with CCID 2, so that each is a check on the other.
 */
export class TcpTransfer {
  readonly #context: FlowContext;
  readonly #segmentSize: number;
  readonly #segments: number;
  readonly #onDone: (() => void) | undefined;
  readonly #send: Send<Segment>;
  readonly #timer = new Task(() => this.#onTimeout());
  readonly #rule: WindowRule;
  readonly #scoreboard: Scoreboard | undefined;
  readonly #window: CongestionWindow = { size: INITIAL_WINDOW, threshold: Infinity };
  #oldest = 0;
  #next = 0;
  #highest = 0;
  #transmissions = 0;
  #duplicates = 0;
  /** Recovery lasts until everything below this is acknowledged. */
  #recoverAt = 0;
  #recovery: "none" | "fast" | "partial" = "none";
  #rtt: Micros | undefined;
  #rttVariation: Micros = 0;
  #timeout: Micros = SECOND;

  constructor(
    context: FlowContext,
    variant: TcpVariant,
    segmentSize: number,
    segments: number = Infinity,
    onDone?: () => void,
  ) {
    this.#context = context;
    this.#rule = variant.newRule();
    this.#scoreboard = variant.sack ? new Scoreboard() : undefined;
    this.#segmentSize = segmentSize;
    this.#segments = segments;
    this.#onDone = onDone;
    const sendAck = context.feedback.route<Ack>((ack) => this.#onAck(ack));
    const early = new Set<number>();
    let expected = 0;
    this.#send = context.data.route<Segment>((segment) => {
      const { number, sentAt } = segment;
      if (number >= expected && !early.has(number)) {
        early.add(number);
        this.#scoreboard?.onArrived(segment);
        context.delivered(segmentSize, sentAt);
      }
      while (early.delete(expected)) expected++;
      sendAck({ number: expected, sentAt, arrivals: expected + early.size }, HEADER);
    });
    this.#fillWindow();
  }

  /** RFC 5681 §4.1: start small again after an idle spell. */
  resume(): void {
    if (this.#oldest === this.#highest) {
      this.#window.size = Math.min(this.#window.size, INITIAL_WINDOW);
      this.#rule.onRestart?.();
    }
    this.#fillWindow();
  }

  #fillWindow(): void {
    const offered = this.#context.active ? this.#segments : this.#highest;
    const end = Math.min(this.#oldest + RECEIVE_WINDOW, offered);
    const window = Math.floor(this.#window.size);
    const scoreboard = this.#scoreboard;
    if (scoreboard) {
      while (scoreboard.pipe < window && (scoreboard.nextLost !== undefined || this.#next < end))
        this.#transmit(scoreboard.nextLost ?? this.#next++);
      return;
    }
    const limitedTransmit = this.#recovery === "none" ? Math.min(2, this.#duplicates) : 0;
    while (this.#next < Math.min(end, this.#oldest + window + limitedTransmit)) this.#transmit(this.#next++);
  }

  #transmit(number: number): void {
    const now = this.#context.time.now();
    if (number < this.#highest) this.#context.count("retransmissions");
    else this.#highest = number + 1;
    const segment: Segment = { number, serial: this.#transmissions++, sentAt: now };
    this.#scoreboard?.onSent(segment);
    this.#send(segment, this.#segmentSize + HEADER);
    // As in Linux, the oldest segment gets a whole timeout each time SACK has it sent again.
    if (this.#timer.at === Infinity || (this.#scoreboard && number === this.#oldest)) this.#restartTimer();
  }

  #onAck(ack: Ack): void {
    const { number, sentAt } = ack;
    if (this.#scoreboard) this.#onSack(this.#scoreboard, ack);
    else if (number > this.#oldest) this.#onProgress(number, sentAt);
    else if (number === this.#oldest && number < this.#highest) this.#onDuplicate();
    this.#fillWindow();
  }

  #onSack(scoreboard: Scoreboard, { number, sentAt, arrivals }: Ack): void {
    if (number > this.#oldest) {
      const now = this.#context.time.now();
      this.#oldest = number;
      this.#measure(now - sentAt);
      this.#restartTimer();
      if (this.#recovery === "none") this.#rule.grow(this.#window, sentAt, this.#rtt as Micros, now);
      else if (number >= this.#recoverAt) this.#recovery = "none";
      if (number === this.#segments) this.#onDone?.();
    }
    if (scoreboard.onAck(arrivals) && this.#oldest >= this.#recoverAt) {
      this.#reduce();
      this.#window.size = this.#window.threshold;
      this.#recovery = "fast";
      this.#transmit(scoreboard.nextLost as number);
    }
  }

  #onProgress(number: number, sentAt: Micros): void {
    const now = this.#context.time.now();
    const acked = number - this.#oldest;
    this.#oldest = number;
    this.#next = Math.max(this.#next, number);
    this.#duplicates = 0;
    this.#measure(now - sentAt);
    if (this.#recovery !== "none" && number < this.#recoverAt) {
      this.#window.size = Math.max(1, this.#window.size - acked + 1);
      this.#transmit(number);
      // Only the first partial acknowledgement restarts the timer (RFC 6582 §3.2).
      if (this.#recovery === "fast") this.#restartTimer();
      this.#recovery = "partial";
      return;
    }
    if (this.#recovery !== "none")
      this.#window.size = Math.min(this.#window.threshold, Math.max(1, this.#next - number) + 1);
    else this.#rule.grow(this.#window, sentAt, this.#rtt as Micros, now);
    this.#recovery = "none";
    this.#restartTimer();
    if (number === this.#segments) this.#onDone?.();
  }

  #onDuplicate(): void {
    if (this.#recovery !== "none") this.#window.size++;
    else if (++this.#duplicates === DUPLICATE_THRESHOLD && this.#oldest >= this.#recoverAt) {
      this.#reduce();
      this.#window.size = this.#window.threshold + DUPLICATE_THRESHOLD;
      this.#recovery = "fast";
      this.#transmit(this.#oldest);
      this.#restartTimer();
    }
  }

  #onTimeout(): void {
    // A timeout within a recovery is the same congestion, already answered.
    if (this.#oldest >= this.#recoverAt) this.#reduce();
    this.#recoverAt = this.#highest;
    this.#recovery = "none";
    this.#window.size = 1;
    this.#rule.onRestart?.();
    this.#duplicates = 0;
    if (this.#scoreboard) this.#scoreboard.onTimeout();
    else this.#next = this.#oldest;
    this.#timeout = Math.min(LONGEST_TIMEOUT, 2 * this.#timeout);
    this.#context.count("timeouts");
    this.#fillWindow();
  }

  #reduce(): void {
    const inUse = Math.min(this.#window.size, this.#next - this.#oldest);
    this.#window.threshold = Math.max(2, this.#rule.reduce(inUse));
    this.#recoverAt = this.#highest;
  }

  #measure(sample: Micros): void {
    const error = sample - (this.#rtt ?? sample);
    this.#rttVariation += this.#rtt === undefined ? sample / 2 : (Math.abs(error) - this.#rttVariation) / 4;
    this.#rtt = (this.#rtt ?? sample) + error / 8;
    this.#timeout = this.#rtt + Math.max(TIMEOUT_MARGIN, 4 * this.#rttVariation);
  }

  #restartTimer(): void {
    const { scheduler } = this.#context;
    scheduler.schedule(
      this.#timer,
      this.#oldest < this.#highest ? scheduler.now() + this.#timeout : Infinity,
    );
  }
}
