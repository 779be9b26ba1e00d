import type { Micros } from "@weir/dccp";
import { type QuicWriter, varintSize } from "../wire/bytes.ts";
import { FrameType } from "../wire/frames.ts";
import { DATAGRAM_SIZE } from "../wire/header.ts";
import { DEFAULT_PARAMETERS } from "../wire/parameters.ts";
import { MAX_ACK_RANGES } from "./limits.ts";
import { Ranges } from "./ranges.ts";

/** A timer may be this late. */
const TIMER_SLACK: Micros = 2_000;
const DELAY_UNIT: Micros = 2 ** DEFAULT_PARAMETERS.ackDelayExponent;
/** Bytes. A peer's window opens by bytes, so small packets can wait for a ride (RFC 9000 §13.2.2). */
const ACK_THRESHOLD = 1.5 * DATAGRAM_SIZE;

/** The packets received in one number space, and when to acknowledge them (RFC 9000 §13.2). */
export class AckTracker {
  largest = -1;
  /** `Infinity` while no acknowledgement is owed. */
  dueAt: Micros = Infinity;
  /** Something has come since the last ACK frame. */
  hasNews = false;
  readonly #delays: boolean;
  readonly #ranges = new Ranges();
  /** Lower numbers are forgotten. */
  #floor = 0;
  /** The peer has seen our acknowledgement of lower numbers. */
  #reportFrom = 0;
  #largestAt: Micros = 0;
  #unacknowledgedBytes = 0;
  /** Since the last ACK frame. A packet that elicits none may be the one to show it (§13.2.1). */
  #hasGap = false;

  constructor(delays: boolean) {
    this.#delays = delays;
  }

  isNew(number: number): boolean {
    return number > this.largest || (number >= this.#floor && !this.#ranges.has(number));
  }

  /** Its acknowledgement may wait for `maxDelay`: `Infinity` if it elicits none. */
  add(number: number, size: number, maxDelay: Micros, now: Micros): void {
    this.#hasGap ||= number !== this.largest + 1;
    this.#ranges.add(number, number + 1);
    if (this.#ranges.count > MAX_ACK_RANGES) this.#floor = this.#ranges.shift();
    if (number > this.largest) {
      this.largest = number;
      this.#largestAt = now;
    } else if (number < this.#reportFrom) this.#reportFrom = number;
    this.hasNews = true;
    if (maxDelay === Infinity) return;
    this.#unacknowledgedBytes += size;
    const mayWait = this.#delays && !this.#hasGap && this.#unacknowledgedBytes < ACK_THRESHOLD;
    this.dueAt = Math.min(this.dueAt, mayWait ? now + maxDelay - TIMER_SLACK : now);
  }

  /** The peer has acknowledged our ACK frame that went up to `largest` (§13.2.4). */
  onReported(largest: number): void {
    if (!this.hasNews && largest > this.#reportFrom) this.#reportFrom = largest;
  }

  /** Writes an ACK frame if it ends by `limit`, and says whether it did. */
  write(writer: QuicWriter, limit: number, now: Micros): boolean {
    const ranges = this.#ranges;
    const top = ranges.count - 1;
    const delay = Math.floor(Math.max(0, now - this.#largestAt) / DELAY_UNIT);
    let size = 2 + varintSize(this.largest) + varintSize(delay) + varintSize(this.#length(top));
    let bottom = top;
    for (; bottom > 0 && ranges.end(bottom - 1) > this.#reportFrom; bottom--) {
      size += varintSize(this.#gapBelow(bottom)) + varintSize(this.#length(bottom - 1));
    }
    if (writer.offset + size > limit) return false;
    writer.byte(FrameType.Ack);
    writer.varint(this.largest);
    writer.varint(delay);
    writer.varint(top - bottom);
    writer.varint(this.#length(top));
    for (let index = top; index > bottom; index--) {
      writer.varint(this.#gapBelow(index));
      writer.varint(this.#length(index - 1));
    }
    this.dueAt = Infinity;
    this.hasNews = this.#hasGap = false;
    this.#unacknowledgedBytes = 0;
    return true;
  }

  /** These two are as §19.3.1 encodes them. */
  #length(index: number): number {
    return this.#ranges.end(index) - 1 - this.#ranges.start(index);
  }

  #gapBelow(index: number): number {
    return this.#ranges.start(index) - this.#ranges.end(index - 1) - 1;
  }
}
