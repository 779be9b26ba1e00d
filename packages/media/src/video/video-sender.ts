import type { BytesPerSecond, Micros } from "@weir/dccp";
import { Pacer } from "../rate/pacer.ts";
import { PacketBudget } from "../rate/packet-budget.ts";
import { PathEstimate } from "../rate/path-estimate.ts";
import type { Affordable } from "../rate/rendition-choice.ts";
import { TargetRate } from "../rate/target-rate.ts";
import { parityFor } from "../repair/redundancy.ts";
import { writeUint } from "../wire/integers.ts";
import type { Report } from "../wire/report.ts";
import {
  FRAGMENT_HEADER_SIZE,
  fragmentLength,
  SEQUENCE_SIZE,
  writeFragmentHeader,
} from "../wire/video-packet.ts";
import { DeadlineQueue } from "./deadline-queue.ts";
import { OutgoingFrame, type SentFragment } from "./outgoing-frame.ts";
import { PacketLedger } from "./packet-ledger.ts";
import type { SharedFrame } from "./shared-frame.ts";

/** Queue that the window allows on top of the path's own round trip and the wait for a report. */
const WINDOW_ALLOWANCE: Micros = 120_000;
/** Beyond a round trip. */
const REPORT_OVERDUE: Micros = 80_000;
const MIN_WINDOW = 6_000;
/** The loss above which a retransmission is itself protected. */
const INSURE_ABOVE = 0.015;
const CALM_AFTER: Micros = 4_000_000;
/** What timers need. */
const BURST: Micros = 2_000;
const PADDING_BURST: Micros = 30_000;
const MAX_PACE: BytesPerSecond = 12_500_000;
/** Waiting bytes are paid back over this time, by asking the encoder for less. */
const BACKLOG_DRAIN_SECONDS = 0.5;
const KEYFRAME_ROOM = 1.1;
const BEHIND_FRAMES = 3;
/** The encoder is never asked to leave less than this share of the rate. */
const MIN_ENCODER_SHARE = 0.3;

/** Larger than any carrier's datagram. */
const scratch = new Uint8Array(2048);
const zeros = new Uint8Array(2048);
const nothing = new Uint8Array(0);
/** The head of the usual packet, which has one fragment. */
const soleHead = scratch.subarray(0, SEQUENCE_SIZE + FRAGMENT_HEADER_SIZE);

/** Precision that a sender gives up, for a carrier that is costly to wake. */
export interface Slack {
  /** Packets may leave together, this much ahead of their pace. */
  readonly burst: Micros;
  /** They may then wait this long in the carrier, which is no queue on the path. */
  readonly ownDelay: Micros;
}

export const NO_SLACK: Slack = { burst: 0, ownDelay: 0 };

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
  /** Bits per second that the lowest rendition needs; 0 once it has been given up. */
  leastBitrate = 0;
  slack: Slack = NO_SLACK;
  readonly #ledger = new PacketLedger();
  readonly #pacer = new Pacer();
  readonly #paddingPacer = new Pacer();
  readonly #budget = new PacketBudget();
  /** The flow's largest payload. */
  #room = 1000;
  #reportedAt: Micros = -Infinity;
  #sentAt: Micros = -Infinity;
  #frameNumber = 0;
  #lastDeadline: Micros = 0;
  /** Decaying sums, whose ratio is the cost of headers and parity. */
  #pictureBytes = 1;
  #plannedBytes = 1;
  /** Packets a frame, on average. */
  #parityWanted = 0;

  constructor(initialRate: BytesPerSecond) {
    this.target = new TargetRate(initialRate);
  }

  /** Bits per second that the encoder should make now. */
  get bitrate(): number {
    // When frames pile up, something tighter than the target is holding them, and delivery shows its rate.
    const { rate: target } = this.target;
    const rate = this.#pictureRate(
      this.#isBehind() ? Math.min(target, this.path.steadyRate || target) : target,
    );
    // One ordinary frame in the queue is no backlog.
    const backlog = Math.max(0, this.queue.backlog - target / 25);
    return 8 * Math.max(MIN_ENCODER_SHARE * rate, rate - backlog / BACKLOG_DRAIN_SECONDS);
  }

  get affordable(): Affordable {
    return {
      estimated: 8 * this.#pictureRate(this.target.share),
      proven: 8 * this.#pictureRate(this.path.steadyRate),
      congestedAt: this.target.congestedAt,
    };
  }

  /** Since when a report has been owed; `Infinity` if none is. */
  get silentSince(): Micros {
    return Math.max(this.#ledger.waitingSince, this.#reportedAt);
  }

  /** `room` is the flow's largest payload. */
  enqueue(frame: SharedFrame, room: number, now: Micros, replay = false): void {
    this.#fitRoom(room);
    if (this.queue.needsKeyframe && !frame.key) {
      this.queue.dropped++;
      return;
    }
    const rate = this.target.rate;
    // A keyframe is a way out of a backlog.
    if (frame.key && this.queue.backlog > rate / 10) this.queue.clear();
    const size = frame.data.length;
    const pieceRoom = Math.floor((this.#room - SEQUENCE_SIZE) / this.#budget.piecesPerPacket);
    // The count of fragments has 16 bits.
    const fragments = frame.cut(Math.max(pieceRoom - FRAGMENT_HEADER_SIZE, Math.ceil(size / 0xffff)));
    const wanted = parityFor(fragments.count, this.path.loss, this.path.rtt);
    const parity = this.#budget.grantParity(frame.timestamp, fragments.count, wanted);
    const planned = (size / fragments.count + FRAGMENT_HEADER_SIZE) * (fragments.count + parity);
    this.#parityWanted += (wanted - this.#parityWanted) / 16;
    this.#pictureBytes = 0.97 * this.#pictureBytes + size;
    this.#plannedBytes = 0.97 * this.#plannedBytes + planned;

    // A large frame gets the time it needs, and those behind it catch up at a third of real time.
    const ownTime = Math.min(3e6, (planned * 1e6) / rate);
    const own = now + this.patience + 2 * Math.min(500_000, this.path.rtt) + ownTime;
    const deadline = frame.key ? own : Math.max(own, Math.min(own + 3e6, this.#lastDeadline + 10_000));
    this.#lastDeadline = deadline;
    this.queue.push(
      new OutgoingFrame(frame, {
        fragments,
        parity,
        number: this.#frameNumber++,
        deadline,
        replay,
      }),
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
    return Math.max(this.#sentAt, this.#reportedAt) + this.path.rtt + REPORT_OVERDUE;
  }

  /** Only once `readyAt` has come. */
  nextPayload(room: number, now: Micros): VideoPayload {
    const open = this.#windowOpen();
    const limit = this.#fitRoom(room);
    let content: SentFragment | undefined;
    let headLength = SEQUENCE_SIZE;
    // The last fragment stays out of the scratch buffer, so that the usual packet is copied only once.
    let body: Uint8Array = nothing;
    for (let frame = open ? this.queue.next(now) : undefined; frame; frame = this.queue.next(now)) {
      if (content) {
        const needed = FRAGMENT_HEADER_SIZE + fragmentLength(frame.size, frame.count);
        // Parity is no use in the same packet as what it protects.
        if (headLength + body.length + needed > limit || frame.protected) break;
        scratch.set(body, headLength);
        headLength += body.length;
      }
      content = { frame, index: frame.take(this.path.loss > INSURE_ABOVE), next: content };
      writeFragmentHeader(scratch, headLength, frame, content.index);
      headLength += FRAGMENT_HEADER_SIZE;
      body = frame.fragments.at(content.index);
    }
    if (!content && open && this.padding) body = zeros.subarray(0, limit - SEQUENCE_SIZE);
    const head = headLength === soleHead.length ? soleHead : scratch.subarray(0, headLength);
    const size = headLength + body.length;
    writeUint(scratch, 0, SEQUENCE_SIZE, this.#ledger.onSent(size, now, content));

    this.#budget.onSent(size);
    this.#sentAt = now;
    this.#pace(size, now);
    return { head, body };
  }

  /** `allowedRate` is TFRC's. */
  onReport(report: Report, allowedRate: BytesPerSecond, now: Micros): void {
    const sample = this.#ledger.onReport(report, now);
    if (!sample) return;
    this.#budget.onAllowedRate(allowedRate, now);
    this.#reportedAt = now;
    this.path.ownDelay = this.slack.ownDelay;
    this.path.onSample(sample, this.target.competing, now);
    const ceiling = this.#budget.ceiling(this.#room);
    const floor = (this.leastBitrate / 8) * (this.#plannedBytes / this.#pictureBytes) * KEYFRAME_ROOM;
    this.target.onReport(this.path, { behind: this.#isBehind(), floor, ceiling }, now);
    // Behind a rival's queue a few milliseconds are not missed, and its losses come in runs that defeat parity.
    this.#budget.thrifty = this.target.competing;
  }

  /** A new connection carries the picture from here on. */
  onOpen(rtt: Micros | undefined): void {
    this.#ledger.reset();
    this.#budget.onRestart();
    this.path.onRestart();
    this.path.rtt = rtt ?? this.path.rtt;
    this.#reportedAt = -Infinity;
  }

  onOutage(now: Micros): void {
    this.#ledger.reset();
    this.queue.clear();
    this.target.onOutage(now);
  }

  /** Frames that were cut for larger packets cannot be sent once the peer has stated a smaller limit. */
  #fitRoom(room: number): number {
    const limit = Math.min(room, scratch.length);
    if (limit < this.#room) this.queue.clear();
    this.#room = limit;
    return limit;
  }

  #isBehind(): boolean {
    return this.queue.waitingFrames >= BEHIND_FRAMES;
  }

  /** What is left for the picture itself, of `rate` and of TFRC's packets. */
  #pictureRate(rate: BytesPerSecond): BytesPerSecond {
    const fitsPackets = this.#budget.pictureRate(this.#room - soleHead.length, this.#parityWanted);
    return Math.min(fitsPackets, (rate * this.#pictureBytes) / this.#plannedBytes);
  }

  /** The bound on bytes in flight keeps the carrier's hidden queue short when the path narrows or fails. */
  #windowOpen(): boolean {
    const { rtt, queueDelay } = this.path;
    const loop = this.target.competing ? rtt : Math.max(rtt / 4, rtt - queueDelay);
    const window = (1.25 * this.target.share * (loop + WINDOW_ALLOWANCE + this.slack.burst)) / 1e6;
    return this.#ledger.bytesInFlight < Math.max(MIN_WINDOW, window);
  }

  /**
   * Near a known limit, frames are spread out, so that flows sharing the link see one queue and not each
   * other's bursts. Where none has been met for a while, a frame leaves just faster than the link
   * takes it: it arrives no later, and sound need not queue behind it.
   */
  #pace(size: number, now: Micros): void {
    const { rate, congestedAt } = this.target;
    const calm = Math.max(0, Math.min(1, (now - congestedAt - CALM_AFTER) / CALM_AFTER));
    // Until the first report the target is only a guess, and Quick-Start's pacing and the window are enough.
    if (this.#reportedAt === -Infinity) return;
    const pace = Math.max(rate * (1.25 + 0.25 * calm), calm * 1.1 * Math.min(MAX_PACE, this.path.trainRate));
    const { burst } = this.slack;
    this.#pacer.onSent(size, pace, now, BURST + burst, burst / 2);
    this.#paddingPacer.onSent(size, rate, now, PADDING_BURST);
  }
}
