import { messageOf } from "@weir/session";
import { BaseCarrier, MAX_BACKLOG, MAX_DATAGRAM, MAX_UNSENT_CONTROL, PEER_CLOSED } from "./base-carrier.ts";
import { Deframer, frame, tagged } from "./framing.ts";
import { TcpGauge } from "./tcp-gauge.ts";
import { closeQuietly, datagramWriter, readAll, type W3cSession } from "./w3c.ts";

/** The first byte of each of the session's datagrams. */
const Tag = { packet: 0, control: 1, end: 2, mark: 3, echo: 4 } as const;
/** Bytes of the control stream in one datagram. */
const CONTROL_CHUNK = 8192;

/** The socket beneath the session. */
export interface TcpSocket {
  /** Bytes that have yet to enter the kernel. */
  buffered(): number;
  destroy(): void;
}

/**
 * The websocket carrier. Over TCP a session's datagrams are reliable and ordered, so the control stream
 * goes in them too: the library's own streams take a round trip to open, and lose bytes when a frame is split.
 */
export class TcpCarrier extends BaseCarrier {
  readonly name = "websocket";
  readonly maxDatagramSize: number = MAX_DATAGRAM;
  readonly #session: W3cSession;
  readonly #socket: TcpSocket;
  readonly #writer: WritableStreamDefaultWriter<Uint8Array>;
  readonly #gauge = new TcpGauge();
  readonly #deframer: Deframer = new Deframer(this);
  /** Bytes on their way through the session to the socket. */
  #pending = 0;

  constructor(session: W3cSession, socket: TcpSocket) {
    super();
    this.#session = session;
    this.#socket = socket;
    this.#writer = datagramWriter(session);
    // The library discards nothing at a close, so the end of its datagrams is the end of the session.
    readAll(session.datagrams.readable, (bytes) => this.#receive(bytes)).then(
      () => this.end(PEER_CLOSED),
      this.#fail,
    );
    // The first round trip is timed on an empty socket.
    this.#count(0);
  }

  get backlog(): number {
    return Math.max(this.unsentControl, this.#gauge.bytes(performance.now()));
  }

  protected get unsentControl(): number {
    return this.#pending + this.#socket.buffered();
  }

  protected writeDatagram(packet: Uint8Array): void {
    if (this.backlog > MAX_BACKLOG) return;
    this.#write(Tag.packet, packet);
    this.#count(packet.length);
  }

  protected writeControl(message: Uint8Array): void {
    const framed = frame(message);
    for (let offset = 0; offset < framed.length; offset += CONTROL_CHUNK) {
      this.#write(Tag.control, framed.subarray(offset, offset + CONTROL_CHUNK));
    }
  }

  protected finishControl(): void {
    this.#write(Tag.end);
  }

  protected release(): void {
    closeQuietly(this.#session);
    this.#socket.destroy();
  }

  readonly #fail = (error: unknown): void => this.end(messageOf(error));

  #count(bytes: number): void {
    if (this.#gauge.onWritten(bytes, performance.now())) this.#write(Tag.mark);
  }

  #write(tag: number, body?: Uint8Array): void {
    const bytes = tagged(tag, body);
    this.#pending += bytes.length;
    this.#writer.write(bytes).then(() => {
      this.#pending -= bytes.length;
    }, this.#fail);
  }

  #receive(bytes: Uint8Array): void {
    switch (bytes[0]) {
      case Tag.packet:
        this.receiveDatagram(bytes.subarray(1));
        break;
      case Tag.control:
        this.#deframer.push(bytes.subarray(1));
        break;
      case Tag.end:
        this.end(PEER_CLOSED);
        break;
      case Tag.mark:
        if (this.unsentControl > MAX_UNSENT_CONTROL) this.end("the peer does not read");
        else this.#write(Tag.echo);
        break;
      case Tag.echo:
        this.#gauge.onEcho(performance.now());
        break;
    }
  }
}
