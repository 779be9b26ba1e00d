import { QuicError, TransportError } from "../errors.ts";
import { encode, NO_BYTES } from "../wire/bytes.ts";
import { FrameType, type StreamFrame } from "../wire/frames.ts";
import { MAX_BIDIRECTIONAL_STREAMS, MAX_UNIDIRECTIONAL_STREAMS, RECEIVE_WINDOW } from "./limits.ts";
import { Reassembly } from "./reassembly.ts";
import type { Origin } from "./send-queue.ts";
import type { Shared } from "./shared.ts";

/** The low bits of a stream ID (RFC 9000 §2.1). */
const BY_SERVER = 1;
const UNIDIRECTIONAL = 2;

export function isUnidirectional(id: number): boolean {
  return id % 4 >= UNIDIRECTIONAL;
}

class Stream implements Origin {
  readonly id: number;

  /** Written, and held back by flow control. */
  readonly held: Uint8Array[] = [];
  sent = 0;
  sendLimit = 0;
  unacknowledged = 0;
  fin: "no" | "held" | "sent" = "no";
  reset = false;

  /** Absent once nothing more is to be handed on. */
  reassembly: Reassembly | undefined = new Reassembly();
  /** The highest offset seen, and how much of that no longer counts against the connection's window. */
  received = 0;
  consumed = 0;
  receiveLimit = RECEIVE_WINDOW;
  finalSize: number | undefined;

  constructor(id: number) {
    this.id = id;
  }
}

/**
 * Streams and flow control (RFC 9000 §2 to §4). Bytes are handed on as soon as they are in order. The peer's
 * limit on streams is never raised, so a stream can stay here for the life of its connection.
 */
export class Streams {
  readonly #state: Shared;
  readonly #streams = new Map<number, Stream>();
  /** Of our own: bidirectional, then unidirectional. */
  readonly #opened = [0, 0];
  readonly #allowed = [0, 0];
  #sent = 0;
  #sendLimit = 0;
  #received = 0;
  #consumed = 0;
  #receiveLimit = RECEIVE_WINDOW;
  #hasNewCredit = false;

  constructor(state: Shared) {
    this.#state = state;
  }

  onPeerParameters(): void {
    const { maxData, maxStreamsBidi, maxStreamsUni } = this.#state.peer;
    this.#sendLimit = maxData;
    this.#allowed.splice(0, 2, maxStreamsBidi, maxStreamsUni);
  }

  /** Its bytes wait until the peer allows that many streams. */
  open(unidirectional: boolean): number {
    const index = (this.#opened[Number(unidirectional)] as number)++;
    return this.#create(4 * index + (unidirectional ? UNIDIRECTIONAL : 0) + Number(this.#state.isServer)).id;
  }

  /** It keeps `bytes`. The caller bounds how much it writes, by `unacknowledged`. */
  write(id: number, bytes: Uint8Array, fin = false): void {
    const stream = this.#streams.get(id);
    if (!stream || stream.reset || stream.fin !== "no") return;
    if (bytes.length > 0) stream.held.push(bytes);
    stream.unacknowledged += bytes.length;
    if (fin) stream.fin = "held";
    this.#release(stream);
  }

  unacknowledged(id: number): number {
    return this.#streams.get(id)?.unacknowledged ?? 0;
  }

  /** Gives up sending. */
  reset(id: number, code: number): void {
    const stream = this.#streams.get(id);
    if (!stream || stream.reset || (stream.fin === "sent" && stream.unacknowledged === 0)) return;
    stream.reset = true;
    stream.held.length = stream.unacknowledged = 0;
    if (this.#isAllowed(id)) this.#queue(FrameType.ResetStream, id, code, stream.sent);
  }

  /** Gives up receiving. */
  stop(id: number, code: number): void {
    const stream = this.#streams.get(id);
    if (!stream?.reassembly) return;
    stream.reassembly = undefined;
    if (stream.finalSize === undefined) this.#queue(FrameType.StopSending, id, code);
    this.#consume(stream, stream.received);
  }

  onFrame(frame: StreamFrame): void {
    switch (frame.type) {
      case "stream":
        this.#onData(this.#find(frame.stream, "receive"), frame.offset, frame.data, frame.fin);
        break;
      case "reset-stream":
        this.#onReset(this.#find(frame.stream, "receive"), frame.finalSize);
        break;
      case "stop-sending":
        if (this.#find(frame.stream, "send").reset) break;
        this.reset(frame.stream, Number.isSafeInteger(frame.code) ? frame.code : 0);
        this.#state.handler.onStreamStopped(frame.stream);
        break;
      case "stream-data-blocked":
        this.#find(frame.stream, "receive");
        break;
      case "max-stream-data": {
        const stream = this.#find(frame.stream, "send");
        stream.sendLimit = Math.max(stream.sendLimit, frame.limit);
        this.#hasNewCredit = true;
        break;
      }
      case "max-data":
        this.#sendLimit = Math.max(this.#sendLimit, frame.limit);
        this.#hasNewCredit = true;
        break;
      case "max-streams": {
        const kind = Number(frame.unidirectional);
        this.#allowed[kind] = Math.max(this.#allowed[kind] as number, frame.limit);
        this.#hasNewCredit = true;
      }
    }
  }

  /** After a packet's frames, hundreds of which could each cost a walk over all streams (§21.9). */
  useCredit(): void {
    if (!this.#hasNewCredit) return;
    this.#hasNewCredit = false;
    for (const stream of this.#streams.values()) this.#release(stream);
  }

  #isOurs(id: number): boolean {
    return (id % 2 === BY_SERVER) === this.#state.isServer;
  }

  #isAllowed(id: number): boolean {
    return !this.#isOurs(id) || id >> 2 < (this.#allowed[Number(isUnidirectional(id))] as number);
  }

  /** `part` is the part of ours that the frame is about. */
  #find(id: number, part: "send" | "receive"): Stream {
    const ours = this.#isOurs(id);
    const stream = this.#streams.get(id);
    if ((isUnidirectional(id) && ours !== (part === "send")) || (ours && !stream)) {
      throw new QuicError(TransportError.StreamState, `a frame does not fit the state of stream ${id}`);
    }
    if (stream) return stream;
    if (id >= 4 * (isUnidirectional(id) ? MAX_UNIDIRECTIONAL_STREAMS : MAX_BIDIRECTIONAL_STREAMS)) {
      throw new QuicError(TransportError.StreamLimit, "the peer opened too many streams");
    }
    return this.#create(id);
  }

  #create(id: number): Stream {
    const { maxStreamDataUni, maxStreamDataBidiLocal, maxStreamDataBidiRemote } = this.#state.peer;
    const stream = new Stream(id);
    if (isUnidirectional(id)) stream.sendLimit = maxStreamDataUni;
    else stream.sendLimit = this.#isOurs(id) ? maxStreamDataBidiRemote : maxStreamDataBidiLocal;
    this.#streams.set(id, stream);
    return stream;
  }

  /** Moves to the outbox what flow control allows. */
  #release(stream: Stream): void {
    const { held } = stream;
    while (!stream.reset && (held.length > 0 || stream.fin === "held") && this.#isAllowed(stream.id)) {
      const credit = Math.min(stream.sendLimit - stream.sent, this.#sendLimit - this.#sent);
      let data = held[0] ?? NO_BYTES;
      if (data.length <= credit) held.shift();
      else if (credit === 0) return;
      else [data, held[0]] = [data.subarray(0, credit), data.subarray(credit)];
      const fin = stream.fin === "held" && held.length === 0;
      if (fin) stream.fin = "sent";
      this.#state.application.outbox.add({ origin: stream, offset: stream.sent, data, fin });
      stream.sent += data.length;
      this.#sent += data.length;
    }
  }

  #onData(stream: Stream, offset: number, data: Uint8Array, fin: boolean): void {
    this.#account(stream, offset + data.length, fin);
    const { reassembly } = stream;
    const bytes = reassembly?.add(offset, data) ?? NO_BYTES;
    this.#consume(stream, reassembly?.delivered ?? stream.received);
    if (!reassembly) return;
    const ended = reassembly.delivered === stream.finalSize;
    if (ended) stream.reassembly = undefined;
    if (bytes.length > 0 || ended) this.#state.handler.onStreamData(stream.id, bytes, ended);
  }

  #onReset(stream: Stream, finalSize: number): void {
    this.#account(stream, finalSize, true);
    this.#consume(stream, finalSize);
    if (!stream.reassembly) return;
    stream.reassembly = undefined;
    this.#state.handler.onStreamReset(stream.id);
  }

  /** §4.1, §4.5. */
  #account(stream: Stream, end: number, isFinal: boolean): void {
    if (end > (stream.finalSize ?? Infinity) || (isFinal && end < stream.received)) {
      throw new QuicError(TransportError.FinalSize, `the size of stream ${stream.id} changed`);
    }
    if (isFinal) stream.finalSize = end;
    this.#received += Math.max(0, end - stream.received);
    stream.received = Math.max(stream.received, end);
    if (end > stream.receiveLimit || this.#received > this.#receiveLimit) {
      throw new QuicError(TransportError.FlowControl, "the peer sent more than it was allowed");
    }
  }

  /** Opens each window again once half of it is used. */
  #consume(stream: Stream, offset: number): void {
    this.#consumed += offset - stream.consumed;
    stream.consumed = offset;
    if (this.#receiveLimit - this.#consumed <= RECEIVE_WINDOW / 2) {
      this.#receiveLimit = this.#consumed + RECEIVE_WINDOW;
      this.#queue(FrameType.MaxData, this.#receiveLimit);
    }
    const wantsMore = stream.reassembly && stream.finalSize === undefined;
    if (wantsMore && stream.receiveLimit - offset <= RECEIVE_WINDOW / 2) {
      stream.receiveLimit = offset + RECEIVE_WINDOW;
      this.#queue(FrameType.MaxStreamData, stream.id, stream.receiveLimit);
    }
  }

  #queue(...frame: number[]): void {
    this.#state.application.outbox.add(encode(...frame));
  }
}
