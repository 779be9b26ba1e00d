import { protocolViolation } from "../errors.ts";
import { type QuicWriter, varintSize } from "../wire/bytes.ts";
import { FrameType, StreamBit } from "../wire/frames.ts";
import { MAX_QUEUED_FRAMES } from "./limits.ts";

/** The stream that bytes belong to. */
export interface Origin {
  readonly id: number;
  /** After a reset its bytes are dropped. */
  readonly reset: boolean;
  /** Bytes written and not yet acknowledged. */
  unacknowledged: number;
}

/** Bytes of a stream or, with no `origin`, of the handshake. */
export interface Segment {
  readonly origin: Origin | undefined;
  readonly offset: number;
  readonly data: Uint8Array;
  readonly fin: boolean;
}

/** What is sent until it is acknowledged: a segment, or any other frame, encoded. */
export type Reliable = Segment | Uint8Array;

/** The reliable frames that wait at one encryption level. What was lost goes before what is new. */
export class SendQueue {
  readonly #frames: Uint8Array[] = [];
  readonly #segments: Segment[] = [];

  get isEmpty(): boolean {
    return this.#frames.length + this.#segments.length === 0;
  }

  add(item: Reliable): void {
    if (!(item instanceof Uint8Array)) this.#append(item);
    else if (this.#frames.push(item) > MAX_QUEUED_FRAMES) {
      throw protocolViolation("the peer asks for more answers than it acknowledges");
    }
  }

  restore(lost: readonly Reliable[]): void {
    for (const item of lost.toReversed()) {
      if (item instanceof Uint8Array) this.#frames.unshift(item);
      else this.#segments.unshift(item);
    }
  }

  /** Writes frames up to `limit`, and gives them. */
  write(writer: QuicWriter, limit: number): Reliable[] {
    const written: Reliable[] = [];
    while (writer.offset + (this.#frames[0]?.length ?? Infinity) <= limit) {
      const frame = this.#frames.shift() as Uint8Array;
      writer.put(frame);
      written.push(frame);
    }
    for (let segment = this.#segments[0]; segment; segment = this.#segments[0]) {
      if (segment.origin?.reset) this.#segments.shift();
      else {
        const part = this.#cut(segment, limit - writer.offset);
        if (!part) break;
        writeSegment(writer, part);
        written.push(part);
      }
    }
    return written;
  }

  /** Pieces of one write join up again, or credit given a byte at a time would cost a segment a byte (RFC 9000 §21.9). */
  #append(segment: Segment): void {
    const last = this.#segments.at(-1);
    if (!last || !continues(last, segment)) this.#segments.push(segment);
    else {
      const { buffer, byteOffset, length } = last.data;
      const data = new Uint8Array(buffer, byteOffset, length + segment.data.length);
      this.#segments[this.#segments.length - 1] = { ...last, data, fin: segment.fin };
    }
  }

  /** Takes as much of the first segment as fits in a frame of `size` bytes. */
  #cut(segment: Segment, size: number): Segment | undefined {
    const { origin, offset, data } = segment;
    const room = size - 3 - varintSize(offset) - (origin ? varintSize(origin.id) : 0);
    if (data.length <= room) return this.#segments.shift();
    if (room <= 0) return undefined;
    this.#segments[0] = { ...segment, offset: offset + room, data: data.subarray(room) };
    return { origin, offset, data: data.subarray(0, room), fin: false };
  }
}

/** Whether `next` follows on, both in its stream and in memory. */
function continues({ origin, offset, data }: Segment, next: Segment): boolean {
  return (
    next.origin === origin &&
    next.offset === offset + data.length &&
    next.data.byteOffset === data.byteOffset + data.length &&
    next.data.buffer === data.buffer
  );
}

function writeSegment(writer: QuicWriter, { origin, offset, data, fin }: Segment): void {
  if (origin) {
    writer.byte(FrameType.Stream | StreamBit.Offset | StreamBit.Length | (fin ? StreamBit.Fin : 0));
    writer.varint(origin.id);
  } else writer.byte(FrameType.Crypto);
  writer.varint(offset);
  writer.varint(data.length, 2);
  writer.put(data);
}
