import { protocolViolation } from "../errors.ts";
import { NO_BYTES } from "../wire/bytes.ts";
import { MAX_GAPS } from "./limits.ts";
import { Ranges } from "./ranges.ts";

/** Puts a byte stream in order. It holds only what lies beyond a gap; the caller bounds how far. */
export class Reassembly {
  /** Bytes handed on so far. */
  delivered = 0;
  readonly #held = new Ranges();
  /** It begins at `delivered`. */
  #buffer = NO_BYTES;

  get hasGap(): boolean {
    return this.#held.count > 0;
  }

  /** Gives the bytes that are newly in order, which may be a view of `data`. */
  add(offset: number, data: Uint8Array): Uint8Array {
    const end = offset + data.length;
    if (end <= this.delivered || data.length === 0) return NO_BYTES;
    const start = Math.max(offset, this.delivered);
    const fresh = data.subarray(start - offset);
    if (start === this.delivered && !this.hasGap) {
      this.delivered = end;
      return fresh;
    }
    this.#reserve(end - this.delivered);
    this.#buffer.set(fresh, start - this.delivered);
    this.#held.add(start, end);
    if (this.#held.count > MAX_GAPS) throw protocolViolation(`a stream has over ${MAX_GAPS} gaps`);
    if (start > this.delivered) return NO_BYTES;

    const length = this.#held.shift() - this.delivered;
    const ready = this.#buffer.slice(0, length);
    this.delivered += length;
    this.#buffer = this.hasGap ? this.#after(length) : NO_BYTES;
    return ready;
  }

  /** A view until it would pin far more than it holds: a copy each time would cost a window a byte (RFC 9000 §21.7). */
  #after(length: number): Uint8Array {
    const rest = this.#buffer.subarray(length);
    const span = this.#held.end(this.#held.count - 1) - this.delivered;
    return 3 * span < rest.buffer.byteLength ? rest.slice(0, span) : rest;
  }

  #reserve(size: number): void {
    if (size <= this.#buffer.length) return;
    const larger = new Uint8Array(2 * size);
    larger.set(this.#buffer);
    this.#buffer = larger;
  }
}
