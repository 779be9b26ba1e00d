import type { Micros } from "@weir/dccp";
import { MessageAssembler, type Receiver } from "./assembler.ts";
import { costOf } from "./limits.ts";
import { type Message, type Piece, Sender } from "./sender.ts";
import { type ChannelFrame, STAMP_PERIOD } from "./wire.ts";

/** Fragments go out in order, so a message this many behind the newest has lost one. */
const REORDER_TOLERANCE = 32;

interface Queued {
  readonly body: Uint8Array;
  readonly queuedAt: Micros;
  readonly expiresAt: Micros;
}

type Expiring = Message & Queued;

export class UnreliableSender extends Sender<Expiring> {
  readonly #queue: Queued[] = [];
  readonly #maxBytes: number;
  #bytes = 0;

  constructor(maxBytes: number) {
    super();
    this.#maxBytes = maxBytes;
  }

  /** When the queue is full, the oldest messages make way. */
  send(body: Uint8Array, now: Micros, expiresAt: Micros): void {
    this.#queue.push({ body, queuedAt: now, expiresAt });
    this.#bytes += costOf(body.length);
    while (this.#bytes > this.#maxBytes) this.#shift();
  }

  override isReady(now: Micros): boolean {
    const begun = this.open[0];
    if (begun && begun.expiresAt <= now) this.settle(begun);
    return super.isReady(now);
  }

  override onResume(staleBefore: Micros): void {
    const begun = this.open[0];
    if (begun) this.settle(begun);
    while ((this.#queue[0]?.queuedAt ?? Infinity) < staleBefore) this.#shift();
  }

  override onSent({ message, to }: Piece<Expiring>): boolean {
    if (to === message.body.length) this.settle(message);
    return false;
  }

  horizon({ expiresAt }: Expiring, now: Micros): number {
    const left = Math.ceil((expiresAt - now) / 1000);
    return left < STAMP_PERIOD / 2 ? left : 0;
  }

  protected peek(now: Micros): Uint8Array | undefined {
    while ((this.#queue[0]?.expiresAt ?? Infinity) <= now) this.#shift();
    return this.#queue[0]?.body;
  }

  protected begin(id: number): Expiring {
    const { body, queuedAt, expiresAt } = this.#shift();
    return { id, body, pieces: 1, settled: false, queuedAt, expiresAt };
  }

  #shift(): Queued {
    const queued = this.#queue.shift() as Queued;
    this.#bytes -= costOf(queued.body.length);
    return queued;
  }
}

export class UnreliableReceiver implements Receiver {
  readonly #assembly = new MessageAssembler();
  readonly #maxBytes: number;
  readonly #deliver: (body: Uint8Array) => void;

  constructor(maxBytes: number, deliver: (body: Uint8Array) => void) {
    this.#maxBytes = maxBytes;
    this.#deliver = deliver;
  }

  onFrame(frame: ChannelFrame, lateMs: number): void {
    if (frame.horizon > 0 && lateMs > frame.horizon) return;
    const assembly = this.#assembly;
    const body = assembly.add(frame);
    if (assembly.bytes > 0) {
      for (const id of assembly.ids()) {
        if (assembly.bytes <= this.#maxBytes && id > frame.id - REORDER_TOLERANCE) break;
        assembly.drop(id);
      }
    }
    if (body) this.#deliver(body);
  }
}
