import { ApplicationError } from "../errors.ts";
import { NO_BYTES, QuicReader } from "../wire/bytes.ts";
import { H3Error } from "./codes.ts";

/** Bytes of unfinished frames that all of a connection's streams may hold together. */
const MAX_HELD = 32 * 1024;
/** Two variable-length integers. */
const MAX_HEAD = 16;

/** What to do with a value: gather it, pass on its pieces, pass on all the rest of the stream, or drop it. */
export type Treatment = "whole" | "pieces" | "rest" | "skip";

export interface RecordSink {
  onHead(type: number, length: number): Treatment;
  onValue(type: number, bytes: Uint8Array): void;
}

/** Shared by the readers of one connection. */
export class Allowance {
  held = 0;
}

/** Cuts a byte stream into types, lengths and values: HTTP/3 frames (RFC 9114 §7.1) or capsules (RFC 9297 §3.2). */
export class RecordReader {
  readonly #sink: RecordSink;
  readonly #allowance: Allowance;
  readonly #head = new Uint8Array(MAX_HEAD);
  #headLength = 0;
  #type = 0;
  #treatment: Treatment | undefined;
  #left = 0;
  #value = NO_BYTES;

  constructor(sink: RecordSink, allowance: Allowance) {
    this.#sink = sink;
    this.#allowance = allowance;
  }

  /** Whether the stream may end here. */
  get isBetweenRecords(): boolean {
    return this.#treatment === "rest" || (this.#treatment === undefined && this.#headLength === 0);
  }

  push(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      if (this.#treatment === undefined) this.#readHead(bytes[at++] as number);
      else {
        const piece = bytes.subarray(at, at + this.#left);
        at += piece.length;
        if (this.#treatment === "whole") this.#value.set(piece, this.#value.length - this.#left);
        this.#left -= piece.length;
        if (this.#treatment === "pieces" || this.#treatment === "rest") this.#sink.onValue(this.#type, piece);
      }
      if (this.#treatment !== undefined && this.#left === 0) this.#finish();
    }
  }

  /** Drops all that follows. */
  abandon(): void {
    this.#takeValue();
    this.#treatment = "skip";
    this.#left = Infinity;
  }

  #readHead(byte: number): void {
    this.#head[this.#headLength++] = byte;
    const reader = new QuicReader(this.#head, 0, this.#headLength);
    const type = reader.varint();
    const length = reader.varint();
    if (reader.overrun) return;
    this.#headLength = 0;
    this.#type = type;
    const treatment = this.#sink.onHead(type, length);
    if (this.#left === Infinity) return;
    this.#treatment = treatment;
    this.#left = treatment === "rest" ? Infinity : length;
    if (treatment !== "whole") return;
    this.#allowance.held += length;
    if (this.#allowance.held > MAX_HELD) {
      throw new ApplicationError(H3Error.ExcessiveLoad, `unfinished frames may have ${MAX_HELD} bytes`);
    }
    this.#value = new Uint8Array(length);
  }

  #finish(): void {
    const isWhole = this.#treatment === "whole";
    this.#treatment = undefined;
    if (isWhole) this.#sink.onValue(this.#type, this.#takeValue());
  }

  #takeValue(): Uint8Array {
    const value = this.#value;
    this.#allowance.held -= value.length;
    this.#value = NO_BYTES;
    return value;
  }
}
