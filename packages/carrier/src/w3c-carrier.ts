import { type CarrierName, messageOf } from "@weir/session";
import { BaseCarrier, MAX_BACKLOG, MAX_DATAGRAM } from "./base-carrier.ts";
import { Deframer, frame } from "./framing.ts";

interface Duplex {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Uint8Array>;
}

/** As much of a W3C WebTransport session as Weir uses, in the variants that exist. */
export interface W3cSession {
  readonly ready: Promise<unknown>;
  readonly closed: Promise<unknown>;
  readonly datagrams: Partial<Duplex> & {
    readonly readable: ReadableStream<Uint8Array>;
    readonly maxDatagramSize?: number;
    createWritable?(): WritableStream<Uint8Array>;
  };
  readonly incomingBidirectionalStreams: ReadableStream<Duplex>;
  createBidirectionalStream(): Promise<Duplex>;
  close(): void;
}

export interface W3cOptions {
  name: CarrierName;
  /** The server opens the control stream. */
  role: "server" | "client";
  /** Bytes that wait beneath the session, where its promises do not tell. */
  buffered?: () => number;
  /** Frees what closing the session does not. */
  onRelease?: () => void;
}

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

/** A carrier on an open session of the W3C shape: a browser's, the ponyfill's, or a server engine's. */
export class W3cCarrier extends BaseCarrier {
  readonly name: CarrierName;
  readonly maxDatagramSize: number;
  readonly #session: W3cSession;
  readonly #options: W3cOptions;
  readonly #datagrams: WritableStreamDefaultWriter<Uint8Array>;
  readonly #control: Promise<WritableStreamDefaultWriter<Uint8Array>>;
  /** The sizes of the datagrams whose writes are pending, oldest first. */
  readonly #pending: number[] = [];
  #pendingBytes = 0;
  #unsentControl = 0;

  constructor(session: W3cSession, options: W3cOptions) {
    super();
    this.name = options.name;
    this.#session = session;
    this.#options = options;
    const { datagrams } = session;
    for (const [key, value] of Object.entries(QUEUE_SETTINGS)) {
      if (key in datagrams) Reflect.set(datagrams, key, value);
    }
    this.maxDatagramSize = Math.min(MAX_DATAGRAM, (datagrams.maxDatagramSize || 1024) - SPARE);
    // Safari has only `createWritable()`; Chromium and Firefox have only `writable`.
    const writable = datagrams.createWritable?.() ?? datagrams.writable;
    if (!writable) throw new Error("this WebTransport cannot send datagrams");
    this.#datagrams = writable.getWriter();

    const stream = this.#controlStream();
    const deframer = new Deframer(this);
    this.#control = stream.then(({ writable }) => writable.getWriter());
    this.#control.catch(this.#fail);
    stream
      .then(({ readable }) => this.#read(readable, (chunk) => deframer.push(chunk)))
      .then(this.#done, this.#fail);
    // In Firefox a pending datagram read never settles after a close, so nothing waits for this one.
    this.#read(datagrams.readable, (packet) => this.receiveDatagram(packet)).catch(this.#fail);
    session.closed.then(this.#done, this.#fail);
  }

  get backlog(): number {
    return this.#pendingBytes + (this.#options.buffered?.() ?? 0);
  }

  protected get unsentControl(): number {
    return this.#unsentControl;
  }

  protected writeDatagram(packet: Uint8Array): void {
    if (this.backlog <= MAX_BACKLOG) this.write(packet);
  }

  protected write(packet: Uint8Array): void {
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
    this.#options.onRelease?.();
  }

  readonly #onWritten = (): void => {
    this.#pendingBytes -= this.#pending.shift() ?? 0;
  };
  readonly #done = (): void => this.end("the peer closed the connection");
  readonly #fail = (error: unknown): void => this.end(messageOf(error));

  async #controlStream(): Promise<Duplex> {
    if (this.#options.role === "server") return this.#session.createBidirectionalStream();
    const { value } = await this.#session.incomingBidirectionalStreams.getReader().read();
    if (!value) throw new Error("the peer closed the connection");
    return value;
  }

  async #read(stream: ReadableStream<Uint8Array>, deliver: (chunk: Uint8Array) => void): Promise<void> {
    const reader = stream.getReader();
    for (let next = await reader.read(); !next.done; next = await reader.read()) deliver(next.value);
  }
}

export function closeQuietly(session: Pick<W3cSession, "close">): void {
  try {
    session.close();
  } catch {
    // Some stacks throw when the session has already failed.
  }
}
