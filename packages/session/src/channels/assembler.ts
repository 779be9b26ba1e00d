import { malformed } from "./bytes.ts";
import { costOf } from "./limits.ts";
import { BLOCK, type ChannelFrame } from "./wire.ts";

/** One channel's receiving half. */
export interface Receiver {
  /** `lateMs` is the time that the frame's packet spent in queues. */
  onFrame(frame: ChannelFrame, lateMs: number): void;
}

interface Unfinished {
  readonly body: Uint8Array;
  readonly blocks: Uint8Array;
  missing: number;
}

/** Puts fragments together. Its owner keeps `bytes` within bounds. */
export class MessageAssembler {
  bytes = 0;
  readonly #messages = new Map<number, Unfinished>();

  /** Of unfinished messages, in the order they were begun. */
  ids(): Iterable<number> {
    return this.#messages.keys();
  }

  /** The whole message, in memory of its own, if `frame` completes it. */
  add({ id, offset, total, data }: ChannelFrame): Uint8Array | undefined {
    if (data.length === total) {
      this.drop(id);
      return new Uint8Array(data);
    }
    let message = this.#messages.get(id);
    if (!message) {
      const missing = Math.ceil(total / BLOCK);
      message = { body: new Uint8Array(total), blocks: new Uint8Array(missing), missing };
      this.#messages.set(id, message);
      this.bytes += costOf(total);
    }
    if (message.body.length !== total) throw malformed("fragments disagree on their message's length");
    message.body.set(data, offset);
    for (let block = offset / BLOCK; block * BLOCK < offset + data.length; block++) {
      if (!message.blocks[block]) message.missing--;
      message.blocks[block] = 1;
    }
    if (message.missing > 0) return undefined;
    this.drop(id);
    return message.body;
  }

  drop(id: number): void {
    const message = this.#messages.get(id);
    if (!message) return;
    this.#messages.delete(id);
    this.bytes -= costOf(message.body.length);
  }
}
