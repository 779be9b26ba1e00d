import { messageOf } from "@weir/session";
import { BaseCarrier, MAX_BACKLOG, MAX_DATAGRAM, PEER_CLOSED } from "./base-carrier.ts";
import { Deframer, frame } from "./framing.ts";
import { closeQuietly, type Duplex, datagramWriter, readAll, type W3cSession } from "./w3c.ts";

/** Bytes. Some stacks refuse a datagram of the size that they advertise. */
const SPARE = 24;

const QUEUE_SETTINGS = {
  // Browsers start at 1, and what they then drop looks like congestion. The setting has two names.
  incomingHighWaterMark: 1024,
  incomingMaxBufferedDatagrams: 1024,
  // Enough to hide the trip to the browser's network process. Writes beyond it stay pending, and are the backlog.
  outgoingHighWaterMark: 4,
  outgoingMaxBufferedDatagrams: 4,
  // Milliseconds. What an outage held up is of no use after it.
  outgoingMaxAge: 250,
};

/** WebTransport on an open session of the W3C shape: a browser's, or the second engine's. */
export class W3cCarrier extends BaseCarrier {
  readonly name = "webtransport";
  readonly maxDatagramSize: number;
  /** Chromium sends only 1,024 bytes, but takes any that fit in a packet. QUIC tells the peer of a lower limit. */
  readonly maxIncomingSize = 1500;
  readonly #session: W3cSession;
  readonly #datagrams: WritableStreamDefaultWriter<Uint8Array>;
  readonly #control: Promise<WritableStreamDefaultWriter<Uint8Array>>;
  /** The sizes of the datagrams whose writes are pending, oldest first. */
  readonly #pending: number[] = [];
  #pendingBytes = 0;
  #unsentControl = 0;

  constructor(session: W3cSession, side: "server" | "client") {
    super();
    this.#session = session;
    const { datagrams } = session;
    for (const [key, value] of Object.entries(QUEUE_SETTINGS)) {
      if (key in datagrams) Reflect.set(datagrams, key, value);
    }
    this.maxDatagramSize = Math.min(MAX_DATAGRAM, (datagrams.maxDatagramSize || 1024) - SPARE);
    this.#datagrams = datagramWriter(session);

    const stream = side === "server" ? session.createBidirectionalStream() : this.#acceptStream();
    const deframer = new Deframer(this);
    this.#control = stream.then(({ writable }) => writable.getWriter());
    this.#control.catch(this.#fail);
    stream
      .then(({ readable }) => readAll(readable, (chunk) => deframer.push(chunk)))
      .then(this.#done, this.#fail);
    // In Firefox a pending datagram read never settles after a close, so nothing waits for this one.
    readAll(datagrams.readable, (packet) => this.receiveDatagram(packet)).catch(this.#fail);
    session.closed.then(this.#done, this.#fail);
  }

  get backlog(): number {
    return this.#pendingBytes;
  }

  protected get unsentControl(): number {
    return this.#unsentControl;
  }

  protected writeDatagram(packet: Uint8Array): void {
    if (this.backlog > MAX_BACKLOG) return;
    this.#pending.push(packet.length);
    this.#pendingBytes += packet.length;
    this.#datagrams.write(packet).then(this.#onWritten, this.#onWritten);
  }

  protected writeControl(message: Uint8Array): void {
    const framed = frame(message);
    const size = framed.length;
    this.#unsentControl += size;
    this.#control
      .then((writer) => writer.write(framed))
      .then(() => {
        this.#unsentControl -= size;
      }, this.#fail);
  }

  protected finishControl(): void {
    this.#control.then((writer) => writer.close()).catch(this.#fail);
  }

  protected release(): void {
    closeQuietly(this.#session);
  }

  readonly #onWritten = (): void => {
    this.#pendingBytes -= this.#pending.shift() ?? 0;
  };
  readonly #done = (): void => this.end(PEER_CLOSED);
  readonly #fail = (error: unknown): void => this.end(messageOf(error));

  async #acceptStream(): Promise<Duplex> {
    const { value } = await this.#session.incomingBidirectionalStreams.getReader().read();
    if (!value) throw new Error(PEER_CLOSED);
    return value;
  }
}
