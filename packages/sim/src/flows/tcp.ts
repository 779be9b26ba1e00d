import type { Micros } from "@weir/dccp";
import { Task } from "@weir/session";
import type { Send } from "../link/bottleneck.ts";
import { MILLISECOND, SECOND } from "../virtual-time.ts";
import type { FlowContext } from "./flow.ts";

/** Bytes by which a TCP header with timestamps exceeds the UDP header that the link adds. */
const HEADER = 24;
const INITIAL_WINDOW = 3;
const DUPLICATE_THRESHOLD = 3;
/** The least margin over the RTT before a timeout, as in Linux. */
const TIMEOUT_MARGIN: Micros = 200 * MILLISECOND;
const LONGEST_TIMEOUT: Micros = 60 * SECOND;
/** Segments. */
const RECEIVE_WINDOW = 10_000;

/** A segment by its number, or an acknowledgement by the next number expected. `sentAt` is echoed. */
interface Segment {
  readonly number: number;
  readonly sentAt: Micros;
}

/**
 * One TCP transfer, counted in whole segments: Reno (RFC 5681) with NewReno's recovery (RFC 6582),
 * limited transmit (RFC 3042) and the timer of RFC 6298. Every segment is acknowledged; there is no SACK.
 * It shares no code with CCID 2, so that each is a check on the other.
 */
export class TcpTransfer {
  readonly #context: FlowContext;
  readonly #segmentSize: number;
  readonly #segments: number;
  readonly #onDone: (() => void) | undefined;
  readonly #send: Send<Segment>;
  readonly #timer = new Task(() => this.#onTimeout());
  #window = INITIAL_WINDOW;
  #threshold = Infinity;
  #oldest = 0;
  #next = 0;
  #highest = 0;
  #duplicates = 0;
  /** Recovery lasts until everything below this is acknowledged. */
  #recoverAt = 0;
  #recovery: "none" | "fast" | "partial" = "none";
  #rtt: Micros | undefined;
  #rttVariation: Micros = 0;
  #timeout: Micros = SECOND;

  constructor(context: FlowContext, segmentSize: number, segments: number = Infinity, onDone?: () => void) {
    this.#context = context;
    this.#segmentSize = segmentSize;
    this.#segments = segments;
    this.#onDone = onDone;
    const sendAck = context.feedback.route<Segment>((ack) => this.#onAck(ack));
    const early = new Set<number>();
    let expected = 0;
    this.#send = context.data.route<Segment>(({ number, sentAt }) => {
      if (number >= expected && !early.has(number)) {
        early.add(number);
        context.delivered(segmentSize, sentAt);
      }
      while (early.delete(expected)) expected++;
      sendAck({ number: expected, sentAt }, HEADER);
    });
    this.#fillWindow();
  }

  /** RFC 5681 §4.1: start small again after an idle spell. */
  resume(): void {
    if (this.#oldest === this.#highest) this.#window = Math.min(this.#window, INITIAL_WINDOW);
    this.#fillWindow();
  }

  #fillWindow(): void {
    const limitedTransmit = this.#recovery === "none" ? Math.min(2, this.#duplicates) : 0;
    const window = Math.min(RECEIVE_WINDOW, Math.floor(this.#window) + limitedTransmit);
    const end = Math.min(this.#oldest + window, this.#context.active ? this.#segments : this.#highest);
    while (this.#next < end) this.#transmit(this.#next++);
  }

  #transmit(number: number): void {
    const now = this.#context.time.now();
    if (number < this.#highest) this.#context.count("retransmissions");
    else this.#highest = number + 1;
    this.#send({ number, sentAt: now }, this.#segmentSize + HEADER);
    if (this.#timer.at === Infinity) this.#restartTimer();
  }

  #onAck({ number, sentAt }: Segment): void {
    if (number > this.#oldest) this.#onProgress(number, this.#context.time.now() - sentAt);
    else if (number === this.#oldest && number < this.#highest) this.#onDuplicate();
    this.#fillWindow();
  }

  #onProgress(number: number, rtt: Micros): void {
    const acked = number - this.#oldest;
    this.#oldest = number;
    this.#next = Math.max(this.#next, number);
    this.#duplicates = 0;
    this.#measure(rtt);
    if (this.#recovery !== "none" && number < this.#recoverAt) {
      this.#window = Math.max(1, this.#window - acked + 1);
      this.#transmit(number);
      // Only the first partial acknowledgement restarts the timer (RFC 6582 §3.2).
      if (this.#recovery === "fast") this.#restartTimer();
      this.#recovery = "partial";
      return;
    }
    if (this.#recovery !== "none")
      this.#window = Math.min(this.#threshold, Math.max(1, this.#next - number) + 1);
    else this.#window += this.#window < this.#threshold ? 1 : 1 / this.#window;
    this.#recovery = "none";
    this.#restartTimer();
    if (number === this.#segments) this.#onDone?.();
  }

  #onDuplicate(): void {
    if (this.#recovery !== "none") this.#window++;
    else if (++this.#duplicates === DUPLICATE_THRESHOLD && this.#oldest >= this.#recoverAt) {
      this.#halve();
      this.#window = this.#threshold + DUPLICATE_THRESHOLD;
      this.#recovery = "fast";
      this.#transmit(this.#oldest);
      this.#restartTimer();
    }
  }

  #onTimeout(): void {
    // A timeout within a recovery is the same congestion, already answered.
    if (this.#oldest >= this.#recoverAt) this.#halve();
    this.#recoverAt = this.#highest;
    this.#recovery = "none";
    this.#window = 1;
    this.#duplicates = 0;
    this.#next = this.#oldest;
    this.#timeout = Math.min(LONGEST_TIMEOUT, 2 * this.#timeout);
    this.#context.count("timeouts");
    this.#fillWindow();
  }

  #halve(): void {
    this.#threshold = Math.max(2, Math.min(this.#window, this.#next - this.#oldest) / 2);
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
