import { MAX_CONTROL_MESSAGE } from "@weir/session";
import { tooLong } from "./base-carrier.ts";

/** On a byte stream, a control message follows its length: 32 bits, big-endian. */
const PREFIX = 4;

export function frame(message: Uint8Array): Uint8Array {
  const framed = new Uint8Array(PREFIX + message.length);
  new DataView(framed.buffer).setUint32(0, message.length);
  framed.set(message, PREFIX);
  return framed;
}

export function tagged(tag: number, body: ArrayLike<number> = []): Uint8Array {
  const bytes = new Uint8Array(1 + body.length);
  bytes[0] = tag;
  bytes.set(body, 1);
  return bytes;
}

export interface MessageSink {
  receiveControl(message: Uint8Array): void;
  end(cause: string): void;
}

/** Cuts a byte stream into control messages. Holds one message at most. */
export class Deframer {
  readonly #sink: MessageSink;
  #length = 0;
  #message: Uint8Array | undefined;
  /** Bytes read of the prefix, or of the message once there is one. */
  #filled = 0;
  #broken = false;

  constructor(sink: MessageSink) {
    this.#sink = sink;
  }

  push(chunk: Uint8Array): void {
    let offset = 0;
    while (offset < chunk.length && !this.#broken) {
      if (this.#message) {
        const part = chunk.subarray(offset, offset + this.#length - this.#filled);
        this.#message.set(part, this.#filled);
        this.#filled += part.length;
        offset += part.length;
      } else {
        this.#length = this.#length * 256 + (chunk[offset++] as number);
        if (++this.#filled === PREFIX) this.#begin();
      }
      const message = this.#message;
      if (message && this.#filled === this.#length) {
        this.#message = undefined;
        this.#length = this.#filled = 0;
        this.#sink.receiveControl(message);
      }
    }
  }

  #begin(): void {
    this.#filled = 0;
    this.#broken = this.#length > MAX_CONTROL_MESSAGE;
    if (this.#broken) this.#sink.end(tooLong(this.#length));
    else this.#message = new Uint8Array(this.#length);
  }
}
