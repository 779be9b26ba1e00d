import type { Micros } from "@weir/dccp";
import { type Carrier, type CarrierListener, MAX_CONTROL_MESSAGE, type Scheduler, Task } from "@weir/session";
import type { Send } from "../link/bottleneck.ts";
import { SECOND } from "../virtual-time.ts";
import { type ControlSegment, ControlStream } from "./control-stream.ts";
import { MAX_PACKET } from "./cubic.ts";
import { MAX_ACK_DELAY, type ModelAck, ModelRecovery, type Tracked } from "./recovery.ts";

/** Bytes: QUIC's short header with its tag; a DATAGRAM or STREAM frame's header; an ACK frame. */
const PACKET_HEADER = 27;
const FRAME_HEADER = 4;
const ACK_FRAME = 10;
const MOST_QUEUED_DATAGRAMS = 1024;
const IDLE_TIMEOUT: Micros = 30 * SECOND;

interface Payload extends Tracked {
  readonly segment: ControlSegment | undefined;
  readonly datagrams: readonly Uint8Array[];
}

/** A bare datagram, or a QUIC packet. */
export type WirePacket =
  Uint8Array | { readonly ack: ModelAck | undefined; readonly payload: Payload | undefined };

export interface EndOptions {
  readonly scheduler: Scheduler;
  readonly send: Send<WirePacket>;
  readonly rtt: Micros;
  readonly maxDatagramSize: number;
  /** Whether datagrams go under QUIC's congestion control, as control messages always do. */
  readonly quic: boolean;
  /** Chromium holds acknowledgements back; quiche sends each at once. */
  readonly delaysAcks: boolean;
}

/** One end of a `carrierPair`. */
export class SimulatedCarrier implements Carrier {
  readonly name = "webtransport";
  readonly maxDatagramSize: number;
  backlog = 0;
  readonly #options: EndOptions;
  readonly #task = new Task((now) => this.#wake(now));
  readonly #stream = new ControlStream();
  readonly #recovery: ModelRecovery<Payload>;
  readonly #datagrams: Uint8Array[] = [];
  #listener: CarrierListener | undefined;
  #state: "open" | "closing" | "closed" = "open";
  /** Why the carrier ended, until the listener has been told. */
  #cause: string | undefined;
  #packetsSent = 0;
  #arrivals = 0;
  #arrivalsAcked = 0;
  #largest = -1;
  #largestAt: Micros = 0;
  #ackAt: Micros = Infinity;
  #giveUpAt: Micros = Infinity;

  constructor(options: EndOptions) {
    this.#options = options;
    this.maxDatagramSize = options.maxDatagramSize;
    this.#recovery = new ModelRecovery(options.rtt, ({ segment }) => this.#stream.resend(segment));
  }

  sendDatagram(packet: Uint8Array): void {
    if (this.#state !== "open" || packet.length > this.maxDatagramSize) return;
    if (!this.#options.quic) this.#options.send(packet, packet.length);
    else if (this.#datagrams.length < MOST_QUEUED_DATAGRAMS) {
      this.#datagrams.push(packet);
      this.backlog += packet.length;
      this.#flush();
    }
  }

  sendControl(message: Uint8Array): void {
    if (this.#state !== "open") return;
    this.#stream.write(message);
    this.#flush();
  }

  listen(listener: CarrierListener): void {
    this.#listener = listener;
    this.#tellListener();
  }

  close(): void {
    this.#listener = undefined;
    if (this.#state !== "open") return;
    this.#state = "closing";
    this.#datagrams.length = this.backlog = 0;
    this.#stream.write("end");
    this.#flush();
  }

  receive(packet: WirePacket): void {
    if (packet instanceof Uint8Array) {
      this.#listener?.onDatagram(packet);
      return;
    }
    const now = this.#options.scheduler.now();
    const { ack, payload } = packet;
    if (ack) this.#recovery.onAck(ack, now);
    this.#giveUpAt = this.#recovery.unacked.length > 0 ? now + IDLE_TIMEOUT : Infinity;
    // QUIC discards a packet that it has seen.
    if (payload?.arrival === Infinity) {
      this.#noteArrival(payload, now);
      if (payload.segment) this.#stream.accept(payload.segment);
      this.#tellListener();
      for (const datagram of payload.datagrams) this.#listener?.onDatagram(datagram);
    }
    this.#flush();
  }

  /** Chromium acknowledges every second packet at first, then every tenth or each quarter round trip. */
  #noteArrival(payload: Payload, now: Micros): void {
    payload.arrival = ++this.#arrivals;
    const settled = this.#arrivals > 100;
    const mayWait =
      this.#options.delaysAcks &&
      payload.number === this.#largest + 1 &&
      this.#arrivals - this.#arrivalsAcked < (settled ? 10 : 2);
    const wait = settled ? Math.min(MAX_ACK_DELAY, this.#recovery.minRtt / 4) : MAX_ACK_DELAY;
    this.#ackAt = Math.min(this.#ackAt, mayWait ? now + wait : now);
    if (payload.number > this.#largest) {
      this.#largest = payload.number;
      this.#largestAt = now;
    }
  }

  #tellListener(): void {
    while (this.#listener) {
      const message = this.#stream.read();
      if (!message) break;
      if (message === "end") this.#end("the peer closed the connection");
      else if (message.length <= MAX_CONTROL_MESSAGE) this.#listener.onControl(message);
      else {
        const listener = this.#listener;
        this.close();
        listener.onClose(`a control message of ${message.length} bytes is over the limit`);
      }
    }
    const listener = this.#listener;
    if (!listener || !this.#cause) return;
    this.#listener = undefined;
    listener.onClose(this.#cause);
  }

  #end(cause: string): void {
    this.#state = "closed";
    this.#cause = cause;
    this.#datagrams.length = this.backlog = 0;
  }

  #wake(now: Micros): void {
    if (now >= this.#giveUpAt) {
      this.#end("the connection timed out");
      this.#tellListener();
    } else if (now >= this.#recovery.timeoutAt) {
      this.#recovery.onTimeout(now);
      if (this.#recovery.mustProbe)
        this.#stream.resend(this.#recovery.unacked.find((sent) => sent.segment)?.segment);
    }
    this.#flush();
  }

  #flush(): void {
    const { scheduler, send } = this.#options;
    const now = scheduler.now();
    for (;;) {
      const payload = this.#state === "closed" ? undefined : this.#fill(now);
      if (!payload && this.#ackAt > now) break;
      const ack = this.#takeAck(now);
      send({ ack, payload }, (payload?.bytes ?? PACKET_HEADER) + (ack ? ACK_FRAME : 0));
    }
    if (this.#datagrams.length + this.#stream.outbox.length > 0) this.#recovery.onBlocked();
    const timeoutAt =
      this.#state === "closed" ? Infinity : Math.min(this.#recovery.timeoutAt, this.#giveUpAt);
    scheduler.schedule(this.#task, Math.min(this.#ackAt, timeoutAt));
  }

  /** As much as fits in one packet and in the congestion window. */
  #fill(now: Micros): Payload | undefined {
    const room = Math.min(MAX_PACKET, this.#recovery.room);
    let bytes = PACKET_HEADER;
    const fits = (size: number = Infinity): boolean => bytes + FRAME_HEADER + size <= room;
    const segment = fits(this.#stream.outbox[0]?.bytes) ? this.#stream.outbox.shift() : undefined;
    if (segment) bytes += FRAME_HEADER + segment.bytes;
    const datagrams: Uint8Array[] = [];
    while (fits(this.#datagrams[0]?.length)) {
      const datagram = this.#datagrams.shift() as Uint8Array;
      datagrams.push(datagram);
      bytes += FRAME_HEADER + datagram.length;
      this.backlog -= datagram.length;
    }
    if (bytes === PACKET_HEADER && !this.#recovery.mustProbe) return undefined;
    const payload = {
      number: this.#packetsSent++,
      bytes,
      sentAt: now,
      arrival: Infinity,
      segment,
      datagrams,
    };
    this.#recovery.onSent(payload);
    this.#giveUpAt = Math.min(this.#giveUpAt, now + IDLE_TIMEOUT);
    return payload;
  }

  #takeAck(now: Micros): ModelAck | undefined {
    if (this.#ackAt === Infinity) return undefined;
    this.#ackAt = Infinity;
    this.#arrivalsAcked = this.#arrivals;
    return { arrivals: this.#arrivals, largest: this.#largest, delay: now - this.#largestAt };
  }
}
