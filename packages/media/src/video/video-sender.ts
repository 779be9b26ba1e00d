import type { Micros } from "@weir/dccp";
import { type ControllerOptions, RateController } from "../rate/controller.ts";
import { VideoPacer } from "../rate/pacer.ts";
import { type Congestion, NO_SLACK, type Plan, type RateLimits } from "../rate/plan.ts";
import { writeUint } from "../wire/integers.ts";
import type { ArrivalReport } from "../wire/report.ts";
import {
  FRAGMENT_HEADER_SIZE,
  fragmentLength,
  SEQUENCE_SIZE,
  writeFragmentHeader,
} from "../wire/video-packet.ts";
import { Framer } from "./framer.ts";
import type { SentFragment } from "./outgoing-frame.ts";
import { PacketLedger } from "./packet-ledger.ts";
import type { SharedFrame } from "./shared-frame.ts";

/** Beyond a round trip. */
const REPORT_OVERDUE: Micros = 80_000;
/** The loss above which a retransmission is itself protected. */
const INSURE_ABOVE = 0.015;
/** What timers need. */
const BURST: Micros = 2_000;
const PADDING_BURST: Micros = 30_000;

/** Larger than any carrier's datagram. */
const scratch = new Uint8Array(2048);
const zeros = new Uint8Array(2048);
const nothing = new Uint8Array(0);
/** The head of the usual packet, which has one fragment. */
const soleHead = scratch.subarray(0, SEQUENCE_SIZE + FRAGMENT_HEADER_SIZE);

export interface VideoPayload {
  readonly head: Uint8Array;
  readonly body: Uint8Array;
}

/** Sends one viewer's picture as the controller plans: fragments, parity, repairs and padding. */
export class VideoSender {
  readonly #framer = new Framer();
  readonly queue = this.#framer.queue;
  readonly #controller: RateController;
  readonly #ledger: PacketLedger;
  readonly #pacer = new VideoPacer();
  readonly #paddingPacer = new VideoPacer();
  #slack = NO_SLACK;
  #reportedAt: Micros = -Infinity;
  #sentAt: Micros = -Infinity;

  constructor(options?: ControllerOptions) {
    this.#controller = new RateController(this.#framer, options);
    const { path } = this.#controller;
    this.#ledger = new PacketLedger((sentAt, size, delay) =>
      path.cause.onPacket(sentAt, size, delay, path.steadyRate),
    );
  }

  get plan(): Plan {
    return this.#controller.plan;
  }

  get queueDelay(): Micros {
    return this.#controller.path.queueDelay;
  }

  /** Since when a report has been owed; `Infinity` if none is. */
  get silentSince(): Micros {
    return Math.max(this.#ledger.waitingSince, this.#reportedAt);
  }

  set congestion(congestion: Congestion) {
    this.#controller.congestion = congestion;
  }

  setLimits(limits: RateLimits, now: Micros): void {
    this.#slack = limits.slack;
    this.#controller.setLimits(limits, now);
  }

  /** `room` is the flow's largest payload. The frame is worth sending for `patience` beyond two round trips. */
  enqueue(frame: SharedFrame, room: number, patience: Micros, now: Micros, replay = false): void {
    this.#framer.fit(Math.min(room, scratch.length));
    this.#framer.add(frame, this.plan, patience, replay, now);
    this.#controller.replan(now);
  }

  readyAt(now: Micros): Micros {
    const { plan } = this;
    if (this.#ledger.full) return Infinity;
    if (this.#ledger.bytesInFlight < plan.window) {
      if (this.queue.next(now)) return this.#pacer.readyAt;
      if (plan.padding) return this.#paddingPacer.readyAt;
    }
    // Only a later packet can show that the last ones were lost.
    if (this.#ledger.bytesInFlight === 0) return Infinity;
    return Math.max(this.#sentAt, this.#reportedAt) + plan.rtt + REPORT_OVERDUE;
  }

  /** Only once `readyAt` has come. */
  nextPayload(room: number, now: Micros): VideoPayload {
    const { plan } = this;
    const open = this.#ledger.bytesInFlight < plan.window;
    this.#framer.fit(Math.min(room, scratch.length));
    const limit = soleHead.length + this.#framer.roomUnder(plan);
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
      content = { frame, index: frame.take(plan.loss > INSURE_ABOVE), next: content };
      writeFragmentHeader(scratch, headLength, frame, content.index);
      headLength += FRAGMENT_HEADER_SIZE;
      body = frame.fragments.at(content.index);
    }
    if (!content && open && plan.padding) body = zeros.subarray(0, limit - SEQUENCE_SIZE);
    const head = headLength === soleHead.length ? soleHead : scratch.subarray(0, headLength);
    const size = headLength + body.length;
    writeUint(scratch, 0, SEQUENCE_SIZE, this.#ledger.onSent(size, now, content));

    const { burst } = this.#slack;
    this.#sentAt = now;
    this.#pacer.onSent(size, plan.pace, now, BURST + burst, burst / 2);
    this.#paddingPacer.onSent(size, plan.rate, now, PADDING_BURST);
    return { head, body };
  }

  /** `packetRate` is what TFRC allows, in packets a second. */
  onReport(report: ArrivalReport, packetRate: number, now: Micros): void {
    const sample = this.#ledger.onReport(report, now);
    if (!sample) return;
    this.#reportedAt = now;
    this.#controller.onReport(sample, packetRate, now);
  }

  /** A new connection carries the video from here on. */
  onOpen(rtt: Micros | undefined, now: Micros): void {
    this.#ledger.reset();
    this.#reportedAt = -Infinity;
    this.#controller.onOpen(rtt, now);
  }

  onOutage(now: Micros): void {
    this.#ledger.reset();
    this.queue.clear();
    this.#controller.onOutage(now);
  }
}
