import type { Carrier } from "@weir/session";
import { BaseCarrier, MAX_BACKLOG, MAX_DATAGRAM, PEER_CLOSED } from "./base-carrier.ts";
import { Deframer, frame } from "./framing.ts";
import { type QuicCounters, QuicGauge } from "./quic-gauge.ts";

/** One session's commands to rwebtransport's addon. Each `tag` comes back in an event as `requestId`. */
export interface QuicheCommands {
  sendDatagram(packet: Uint8Array, tag: number): void;
  write(streamId: number, bytes: Uint8Array, tag: number): void;
  fin(streamId: number): void;
  stopSending(streamId: number, code: number): void;
  getStats(tag: number): void;
  release(): void;
}

export type QuicheEvent =
  | { type: "datagram"; data: Uint8Array }
  | { type: "datagramAck"; requestId: number; sent: boolean }
  | { type: "stream"; streamId: number; bidi: boolean }
  | { type: "streamOpened" | "streamFin" | "streamReset" | "streamStopSending"; streamId: number }
  | { type: "streamData"; streamId: number; data: Uint8Array }
  | { type: "writeAck"; requestId: number }
  | ({ type: "stats" } & QuicCounters)
  | { type: "error"; message: string }
  | { type: "closed" | "draining" | "ready" };

/** The first stream that a server opens in both directions (RFC 9000 §2.1). */
const CONTROL_STREAM = 1;

/**
 * WebTransport on rwebtransport's addon, at either end. It goes beneath the package's web streams,
 * which cost several promises a datagram and keep only 64 unread ones.
 */
export class QuicheCarrier extends BaseCarrier {
  readonly name = "webtransport";
  readonly maxDatagramSize: number = MAX_DATAGRAM;
  slack: Carrier["slack"];
  readonly #commands: QuicheCommands;
  readonly #gauge = new QuicGauge();
  readonly #deframer: Deframer = new Deframer(this);
  /** Writes that wait for the control stream to exist; `null` stands for its end. */
  #held: Array<Uint8Array | null> | undefined = [];
  #unsentControl = 0;

  constructor(commands: QuicheCommands) {
    super();
    this.#commands = commands;
  }

  get backlog(): number {
    if (this.#gauge.beginSample(performance.now())) this.#commands.getStats(0);
    return this.#gauge.bytes;
  }

  onEvent(event: QuicheEvent): void {
    switch (event.type) {
      case "datagramAck":
        if (!event.sent) this.#gauge.offer(-event.requestId);
        break;
      case "datagram":
        this.receiveDatagram(event.data);
        break;
      case "stats":
        this.#gauge.onSample(event, performance.now());
        break;
      case "writeAck":
        this.#unsentControl -= event.requestId;
        break;
      case "stream":
      case "streamOpened":
        if (event.streamId === CONTROL_STREAM) this.onControlStream();
        else this.#commands.stopSending(event.streamId, 0);
        break;
      case "streamData":
        if (event.streamId === CONTROL_STREAM) this.#deframer.push(event.data);
        break;
      case "streamFin":
      case "streamReset":
      case "streamStopSending":
        if (event.streamId === CONTROL_STREAM) this.end(PEER_CLOSED);
        break;
      case "closed":
        this.end(PEER_CLOSED);
        break;
      case "error":
        this.end(event.message);
        break;
    }
  }

  /** The control stream can be written to. A server may say so as soon as it has asked for the stream. */
  onControlStream(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const bytes of held) this.#write(bytes);
  }

  protected get unsentControl(): number {
    return this.#unsentControl;
  }

  protected writeDatagram(packet: Uint8Array): void {
    if (this.#gauge.bytes > MAX_BACKLOG && this.backlog > 0) return;
    this.#gauge.offer(packet.length);
    this.#commands.sendDatagram(packet, packet.length);
  }

  protected writeControl(message: Uint8Array): void {
    const framed = frame(message);
    this.#unsentControl += framed.length;
    this.#write(framed);
  }

  protected finishControl(): void {
    this.#write(null);
  }

  protected release(): void {
    this.#commands.release();
  }

  #write(bytes: Uint8Array | null): void {
    if (this.#held) this.#held.push(bytes);
    else if (bytes) this.#commands.write(CONTROL_STREAM, bytes, bytes.length);
    else this.#commands.fin(CONTROL_STREAM);
  }
}
