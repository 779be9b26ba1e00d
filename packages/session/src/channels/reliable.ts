import { MessageAssembler, type Receiver } from "./assembler.ts";
import { malformed } from "./bytes.ts";
import { costOf } from "./limits.ts";
import { type Message, Sender } from "./sender.ts";
import type { ChannelFrame } from "./wire.ts";

export class ReliableSender extends Sender {
  readonly #queue: Uint8Array[] = [];
  readonly #onConfirmed: (count: number) => void;
  #queuedBytes = 0;

  /** `onConfirmed` hears that the oldest `count` messages have been delivered. */
  constructor(onConfirmed: (count: number) => void) {
    super();
    this.#onConfirmed = onConfirmed;
  }

  /** What has been sent on the channel and not confirmed. */
  get buffered(): number {
    return this.#queuedBytes + this.openBytes;
  }

  send(body: Uint8Array): void {
    this.#queue.push(body);
    this.#queuedBytes += costOf(body.length);
  }

  horizon(): number {
    return 0;
  }

  protected peek(): Uint8Array | undefined {
    return this.#queue[0];
  }

  protected begin(id: number): Message {
    const body = this.#queue.shift() as Uint8Array;
    this.#queuedBytes -= costOf(body.length);
    return { id, body, pieces: 1, settled: false };
  }

  protected override onDelivered(message: Message): void {
    const before = this.open.length;
    this.settle(message);
    if (this.open.length < before) this.#onConfirmed(before - this.open.length);
  }
}

export class ReliableReceiver implements Receiver {
  readonly #assembly = new MessageAssembler();
  /** Whole messages that wait for an earlier one. */
  readonly #held = new Map<number, Uint8Array>();
  readonly #maxBytes: number;
  readonly #deliver: (body: Uint8Array) => void;
  #heldBytes = 0;
  #nextId = 0;

  constructor(maxBytes: number, deliver: (body: Uint8Array) => void) {
    this.#maxBytes = maxBytes;
    this.#deliver = deliver;
  }

  /** Whether `frame` is news. */
  lacks({ id }: ChannelFrame): boolean {
    return id >= this.#nextId && !this.#held.has(id);
  }

  /** Whether `frame` would add to more than `bytes` that wait behind a gap, all to be delivered at once. */
  runsAhead({ id }: ChannelFrame, bytes: number): boolean {
    return id > this.#nextId && this.#heldBytes + this.#assembly.bytes >= bytes;
  }

  onFrame(frame: ChannelFrame): void {
    if (!this.lacks(frame)) return;
    const whole = this.#assembly.add(frame);
    if (whole) {
      this.#held.set(frame.id, whole);
      this.#heldBytes += costOf(whole.length);
    }
    if (this.#heldBytes + this.#assembly.bytes > this.#maxBytes) {
      throw malformed(`reliable messages run ahead by more than maxBufferedBytes (${this.#maxBytes})`);
    }
    for (let body = this.#held.get(this.#nextId); body; body = this.#held.get(this.#nextId)) {
      this.#held.delete(this.#nextId++);
      this.#heldBytes -= costOf(body.length);
      this.#deliver(body);
    }
  }
}
