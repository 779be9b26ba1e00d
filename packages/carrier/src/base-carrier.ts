import { type Carrier, type CarrierListener, type CarrierName, MAX_CONTROL_MESSAGE } from "@weir/session";

/** Bytes. Fits the smallest packet that QUIC allows (RFC 9000 §14), behind the longest header. */
export const MAX_DATAGRAM = 1150;
/** Bytes of datagrams that may wait in a carrier. More are lost. */
export const MAX_BACKLOG = 256 * 1024;
/** Bytes of control messages that may wait for a peer that does not read. More end the carrier. */
export const MAX_UNSENT_CONTROL = 2 * 1024 * 1024;
/** Milliseconds that a closing carrier waits for the peer to read its last control message. */
const LINGER_MS = 500;
/** Datagrams and control messages kept until `listen` is called. */
const MAX_EARLY = 256;

export const PEER_CLOSED = "the peer closed the connection";

/** The life of a carrier: open, closing, gone. A subclass moves the bytes. */
export abstract class BaseCarrier implements Carrier {
  abstract readonly name: CarrierName;
  abstract readonly maxDatagramSize: number;
  abstract get backlog(): number;

  /** Resolves once the transport underneath has been let go. */
  readonly released: Promise<void>;
  readonly #onReleased: () => void;
  #state: "open" | "closing" | "gone" = "open";
  #listener: CarrierListener | undefined;
  #early: Array<(listener: CarrierListener) => void> = [];
  #muted = false;
  #cancelLinger: (() => void) | undefined;

  constructor() {
    const { promise, resolve } = Promise.withResolvers<void>();
    this.released = promise;
    this.#onReleased = resolve;
  }

  protected abstract writeDatagram(packet: Uint8Array, tag?: number): void;
  protected abstract writeControl(message: Uint8Array): void;
  /** Bytes. */
  protected abstract get unsentControl(): number;
  /** Marks the end of the control stream, at which the peer ends the carrier. */
  protected abstract finishControl(): void;
  /** Called once. */
  protected abstract release(): void;

  /** Whoever is to hear of the carrier now. */
  get listener(): CarrierListener | undefined {
    return this.#state === "open" ? this.#listener : undefined;
  }

  sendDatagram(packet: Uint8Array, tag?: number): void {
    if (this.#state === "open" && packet.length <= this.maxDatagramSize) this.writeDatagram(packet, tag);
  }

  sendControl(message: Uint8Array): void {
    if (this.#state !== "open") return;
    // Never from inside the call: the sender is in the middle of something.
    if (this.unsentControl > MAX_UNSENT_CONTROL) this.#endSoon("the peer does not read its control messages");
    else this.writeControl(message);
  }

  listen(listener: CarrierListener): void {
    const early = this.#early;
    this.#early = [];
    this.#listener = listener;
    for (const deliver of early) if (!this.#muted) deliver(listener);
  }

  close(): void {
    this.#muted = true;
    if (this.#state !== "open") return;
    this.#state = "closing";
    this.#cancelLinger = this.after(LINGER_MS, () => this.end("closed"));
    this.finishControl();
  }

  /** Like `close`, but the listener is told. */
  shut(cause: string): void {
    if (this.#state !== "open") return;
    this.#announceClose(cause);
    const muted = this.#muted;
    this.close();
    this.#muted = muted;
  }

  /** Lets the transport go at once, and tells the listener why. */
  end(cause: string): void {
    if (this.#state === "gone") return;
    const wasOpen = this.#state === "open";
    this.#state = "gone";
    this.#cancelLinger?.();
    this.release();
    this.#onReleased();
    if (wasOpen) this.#announceClose(cause);
  }

  receiveDatagram(packet: Uint8Array): void {
    if (this.#state !== "open") return;
    if (this.#listener) this.#listener.onDatagram(packet);
    else if (this.#early.length < MAX_EARLY / 2) this.#early.push((listener) => listener.onDatagram(packet));
  }

  receiveControl(message: Uint8Array): void {
    if (this.#state !== "open") return;
    if (message.length > MAX_CONTROL_MESSAGE) this.end(tooLong(message.length));
    else if (this.#listener) this.#listener.onControl(message);
    else if (this.#early.length < MAX_EARLY) this.#early.push((listener) => listener.onControl(message));
    else this.end("the peer sent too many control messages too early");
  }

  /** Gives a way to cancel. */
  protected after(milliseconds: number, work: () => void): () => void {
    const timer = setTimeout(work, milliseconds);
    return () => clearTimeout(timer);
  }

  #endSoon(cause: string): void {
    queueMicrotask(() => this.end(cause));
  }

  #announceClose(cause: string): void {
    if (this.#listener) this.#listener.onClose(cause);
    else this.#early.push((listener) => listener.onClose(cause));
  }
}

export function tooLong(length: number): string {
  return `the peer sent a control message of ${length} bytes; the limit is ${MAX_CONTROL_MESSAGE}`;
}
