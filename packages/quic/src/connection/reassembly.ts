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
    this.#buffer = this.hasGap
      ? this.#buffer.slice(length, this.#held.end(this.#held.count - 1) - this.delivered)
      : NO_BYTES;
    this.delivered += length;
    return ready;
  }

  #reserve(size: number): void {
    if (size <= this.#buffer.length) return;
    const larger = new Uint8Array(2 * size);
    larger.set(this.#buffer);
    this.#buffer = larger;
  }
}
