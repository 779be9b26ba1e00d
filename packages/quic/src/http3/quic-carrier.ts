import { BaseCarrier, Deframer, frame } from "@weir/carrier";
import type { Micros } from "@weir/dccp";
import { type Scheduler, Task } from "@weir/session";
import { NO_TAG } from "../connection/space.ts";
import { NO_BYTES, Scratch } from "../wire/bytes.ts";
import { MAX_SENT } from "../wire/header.ts";

const nextPacket = new Scratch(new Uint8Array(MAX_SENT));

/** A WebTransport session and its one stream. */
export interface SessionPort {
  readonly scheduler: Scheduler;
  maxDatagramSize(): number;
  rtt(): Micros;
  /** Bytes of the stream. */
  unacknowledged(): number;
  sendDatagram(packet: Uint8Array, tag: number): void;
  write(bytes: Uint8Array, fin: boolean): void;
  close(): void;
}

/** WebTransport on Weir's own engine, at either end. A datagram leaves as it is given, so nothing waits here. */
export class QuicCarrier extends BaseCarrier {
  readonly name = "webtransport";
  readonly maxIncomingSize = MAX_SENT;
  readonly backlog = 0;
  readonly allocate = (size: number): Uint8Array => nextPacket.first(size);
  readonly #port: SessionPort;
  readonly #deframer: Deframer = new Deframer(this);
  /** Writes that wait for the server to open the stream. */
  #held: [bytes: Uint8Array, fin: boolean][] | undefined = [];
  #heldBytes = 0;

  constructor(port: SessionPort) {
    super();
    this.#port = port;
  }

  get maxDatagramSize(): number {
    return this.#port.maxDatagramSize();
  }

  get rtt(): Micros {
    return this.#port.rtt();
  }

  onStream(): void {
    for (const [bytes, fin] of this.#held ?? []) this.#port.write(bytes, fin);
    this.#held = undefined;
  }

  receiveStream(bytes: Uint8Array): void {
    this.#deframer.push(bytes);
  }

  protected get unsentControl(): number {
    return this.#held ? this.#heldBytes : this.#port.unacknowledged();
  }

  protected writeDatagram(packet: Uint8Array, tag: number = NO_TAG): void {
    this.#port.sendDatagram(packet, tag);
  }

  protected writeControl(message: Uint8Array): void {
    this.#write(frame(message), false);
  }

  protected finishControl(): void {
    this.#write(NO_BYTES, true);
  }

  protected release(): void {
    this.#port.close();
  }

  /** On the scheduler, which may be the simulator's. */
  protected override after(milliseconds: number, work: () => void): () => void {
    const { scheduler } = this.#port;
    const task = new Task(work);
    scheduler.schedule(task, scheduler.now() + 1000 * milliseconds);
    return () => scheduler.cancel(task);
  }

  #write(bytes: Uint8Array, fin: boolean): void {
    if (this.#held) {
      this.#held.push([bytes, fin]);
      this.#heldBytes += bytes.length;
    } else this.#port.write(bytes, fin);
  }
}
