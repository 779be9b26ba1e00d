import { QuicError, TransportError } from "../errors.ts";
import { QuicReader, QuicWriter } from "../wire/bytes.ts";

/** A TLS message begins with its type, and its length in three bytes. */
const HEADER = 4;

/** Cuts handshake data into TLS messages. Each byte is copied once, however small the pieces (RFC 9000 §21.9). */
export class TlsMessages {
  readonly #most: number;
  /** The header, and once that is whole, the message. */
  #partial = new QuicWriter(new Uint8Array(HEADER));

  constructor(most: number) {
    this.#most = most;
  }

  checkSize(size: number): void {
    if (size <= this.#most) return;
    throw new QuicError(TransportError.CryptoBufferExceeded, `a TLS message is over ${this.#most} bytes`);
  }

  /** Reads no further than the end of one message, and gives it if it is whole. */
  read(reader: QuicReader): Uint8Array | undefined {
    const { bytes, offset } = this.#partial;
    this.#partial.put(reader.take(Math.min(reader.remaining, bytes.length - offset)));
    if (this.#partial.offset < bytes.length) return undefined;
    const size = HEADER + new QuicReader(bytes, 1).uint(3);
    this.checkSize(size);
    const isWhole = size === bytes.length;
    this.#partial = new QuicWriter(new Uint8Array(isWhole ? HEADER : size));
    if (isWhole) return bytes;
    this.#partial.put(bytes);
    return undefined;
  }
}
