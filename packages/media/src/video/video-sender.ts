import type { BytesPerSecond, Micros } from "@weir/dccp";
import { Pacer } from "../rate/pacer.ts";
import { PathEstimate } from "../rate/path-estimate.ts";
import type { Affordable } from "../rate/rendition-choice.ts";
import { TargetRate } from "../rate/target-rate.ts";
import { parityFor } from "../repair/redundancy.ts";
import type { Report } from "../wire/report.ts";
import {
  PADDING_HEADER_SIZE,
  VIDEO_HEADER_SIZE,
  writeFragmentHeader,
  writePaddingHeader,
} from "../wire/video-packet.ts";
import { DeadlineQueue } from "./deadline-queue.ts";
import { OutgoingFrame } from "./outgoing-frame.ts";
import { PacketLedger } from "./packet-ledger.ts";
import type { SharedFrame } from "./shared-frame.ts";

/** Share of TFRC's allowed rate to plan on. The rest lets a frame leave without waiting for the pacing. */
const CEILING_SHARE = 0.85;
const CEILING_SMOOTHING: Micros = 400_000;
/** Queue that the window allows on top of the path's own round trip and the wait for a report. */
const WINDOW_ALLOWANCE: Micros = 120_000;
const MIN_WINDOW = 6_000;
/** Waiting bytes are paid back over this time, by asking the encoder for less. */
const BACKLOG_DRAIN_SECONDS = 0.5;
/** The encoder is never asked to leave less than this share of the rate. */
const MIN_ENCODER_SHARE = 0.3;

const header = new Uint8Array(VIDEO_HEADER_SIZE);
const paddingHeader = header.subarray(0, PADDING_HEADER_SIZE);
const zeros = new Uint8Array(2048);

export interface VideoPayload {
  readonly head: Uint8Array;
  readonly body: Uint8Array;
}

/** Decides what leaves for one viewer's picture, and when: fragments, parity, repairs and padding. */
export class VideoSender {
  readonly queue = new DeadlineQueue();
  readonly path = new PathEstimate(100_000);
  readonly target: TargetRate;
  /** Fill the target rate with padding. */
  padding = false;
  /** How long a frame may wait, beyond two round trips, and still be worth sending. */
  patience: Micros = 300_000;
  readonly #ledger = new PacketLedger();
  readonly #pacer = new Pacer();
  readonly #paddingPacer = new Pacer();
  #ceiling: BytesPerSecond = Infinity;
  #reportedAt: Micros = -Infinity;
  #sentAt: Micros = -Infinity;
  #frameNumber = 0;
  #lastDeadline: Micros = 0;
  /** Decaying sums, whose ratio is the cost of headers and parity. */
  #pictureBytes = 1;
  #plannedBytes = 1;

  constructor(initialRate: BytesPerSecond) {
    this.target = new TargetRate(initialRate);
  }

  /** Bits per second that the encoder should make now. */
  get bitrate(): number {
    const rate = this.target.rate;
    // One ordinary frame in the queue is no backlog.
    const backlog = Math.max(0, this.queue.backlog - rate / 25);
    return this.#videoBits(Math.max(MIN_ENCODER_SHARE * rate, rate - backlog / BACKLOG_DRAIN_SECONDS));
  }

  get affordable(): Affordable {
    return {
      estimated: this.#videoBits(this.target.share),
      proven: this.#videoBits(this.path.steadyRate),
      congestedAt: this.target.congestedAt,
    };
  }

  /** Since when a report has been owed; `Infinity` if none is. */
  get silentSince(): Micros {
    return Math.max(this.#ledger.waitingSince, this.#reportedAt);
  }

  /** `room` is the flow's largest payload. */
  enqueue(frame: SharedFrame, room: number, now: Micros, replay = false): void {
    if (this.queue.needsKeyframe && !frame.key) {
      this.queue.dropped++;
      return;
    }
    const rate = this.target.rate;
    // A keyframe is a way out of a backlog.
    if (frame.key && this.queue.backlog > rate / 10) this.queue.clear();
    const fragments = frame.cut(room - VIDEO_HEADER_SIZE);
    const parity = parityFor(fragments.count, this.path.loss, this.path.rtt);
    const size = frame.data.length;
    const planned = (size / fragments.count + VIDEO_HEADER_SIZE) * (fragments.count + parity);
    this.#pictureBytes = 0.97 * this.#pictureBytes + size;
    this.#plannedBytes = 0.97 * this.#plannedBytes + planned;

    // A large frame gets the time it needs, and those behind it catch up at a third of real time.
    const ownTime = Math.min(3e6, (planned * 1e6) / rate);
    const own = now + this.patience + 2 * Math.min(500_000, this.path.rtt) + ownTime;
    const deadline = frame.key ? own : Math.max(own, Math.min(own + 3e6, this.#lastDeadline + 10_000));
    this.#lastDeadline = deadline;
    this.queue.push(
      new OutgoingFrame(frame, { fragments, parity, number: this.#frameNumber++, deadline, replay }),
    );
  }

  readyAt(now: Micros): Micros {
    if (this.#ledger.full) return Infinity;
    if (this.#windowOpen()) {
      if (this.queue.next(now)) return this.#pacer.readyAt;
      if (this.padding) return this.#paddingPacer.readyAt;
    }
    // Only a later packet can show that the last ones were lost.
    if (this.#ledger.bytesInFlight === 0) return Infinity;
    return Math.max(this.#sentAt, this.#reportedAt) + this.path.rtt + 80_000;
  }

  /** Only once `readyAt` has come. */
  nextPayload(room: number, now: Micros): VideoPayload {
    const open = this.#windowOpen();
    const frame = open ? this.queue.next(now) : undefined;
    const index = frame?.take() ?? 0;
    const paddingSize = open && this.padding ? room - PADDING_HEADER_SIZE : 0;
    const head = frame ? header : paddingHeader;
    const body = frame ? frame.fragments.at(index) : zeros.subarray(0, paddingSize);
    const size = head.length + body.length;
    const sequence = this.#ledger.onSent(size, now, frame, index);
    if (frame) writeFragmentHeader(head, sequence, frame, index);
    else writePaddingHeader(head, sequence);

    this.#sentAt = now;
    this.#pacer.onSent(size, this.#pacingRate(now), now);
    this.#paddingPacer.onSent(size, this.target.rate, now);
    // A keyframe's debt must not put off the probe for long.
    this.#paddingPacer.readyAt = Math.min(this.#paddingPacer.readyAt, now + 500_000);
    return { head, body };
  }

  /** `allowedRate` is TFRC's. */
  onReport(report: Report, allowedRate: BytesPerSecond, now: Micros): void {
    const sample = this.#ledger.onReport(report, now);
    if (!sample) return;
    const weight = Math.min(1, (now - this.#reportedAt) / CEILING_SMOOTHING);
    this.#ceiling =
      weight < 1 ? this.#ceiling + (allowedRate - this.#ceiling) * weight : 2 * this.target.share;
    this.#reportedAt = now;
    this.path.onSample(sample, now);
    this.target.onReport(this.path, sample.lost > 0, CEILING_SHARE * this.#ceiling, now);
  }

  /** A new connection carries the picture from here on. */
  onOpen(rtt: Micros | undefined): void {
    this.#ledger.reset();
    this.path.onRestart();
    this.path.rtt = rtt ?? this.path.rtt;
    this.#reportedAt = -Infinity;
  }

  onOutage(now: Micros): void {
    this.#ledger.reset();
    this.queue.clear();
    this.target.onOutage(now);
  }

  #videoBits(rate: BytesPerSecond): number {
    return (8 * rate * this.#pictureBytes) / this.#plannedBytes;
  }

  /** The bound on bytes in flight keeps the carrier's hidden queue short when the path narrows or fails. */
  #windowOpen(): boolean {
    const { rtt, queueDelay } = this.path;
    const loop = this.target.competing ? rtt : Math.max(rtt / 4, rtt - queueDelay);
    const window = (1.25 * this.target.share * (loop + WINDOW_ALLOWANCE)) / 1e6;
    return this.#ledger.bytesInFlight < Math.max(MIN_WINDOW, window);
  }

  /** Close to the target near a known limit; up to three times it once none has been met for a while. */
  #pacingRate(now: Micros): BytesPerSecond {
    const calmSeconds = (now - this.target.congestedAt) / 1e6;
    return this.target.rate * Math.min(3, 1.1 + 0.2 * calmSeconds);
  }
}
