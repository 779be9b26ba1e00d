import { MAX_HEADER_SIZE } from "./codec.ts";
import { writeUint } from "./integers.ts";

export const OptionType = {
  // RFC 4340 §5.8
  Padding: 0,
  Mandatory: 1,
  SlowReceiver: 2,
  ChangeL: 32,
  ConfirmL: 33,
  ChangeR: 34,
  ConfirmR: 35,
  InitCookie: 36,
  NdpCount: 37,
  AckVector0: 38,
  AckVector1: 39,
  DataDropped: 40,
  Timestamp: 41,
  TimestampEcho: 42,
  ElapsedTime: 43,
  // RFC 5634 §2.2.1
  QuickStartResponse: 45,
  // From the experimental range (RFC 4340 §19.3)
  QuickStart: 120,
  Note: 121,
  // RFC 6323, RFC 4342 §8, RFC 5622 §8
  RttEstimate: 128,
  LossEventRate: 192,
  LossIntervals: 193,
  ReceiveRate: 194,
  DroppedPackets: 195,
} as const;

export const MAX_OPTION_DATA = 253;

/** The fewest bytes that hold `value`. */
export function widthOf(value: number): number {
  let width = 1;
  for (let limit = 256; value >= limit; limit *= 256) width++;
  return width;
}

/** Gathers one packet's options. A method that returns false found no room, and wrote nothing. */
export class OptionWriter {
  readonly #bytes = new Uint8Array(MAX_HEADER_SIZE);
  #length = 0;
  #limit = 0;

  /** Starts over, with room for `limit` bytes once padded. */
  begin(limit: number): void {
    this.#length = 0;
    this.#limit = limit & ~3;
  }

  get length(): number {
    return this.#length;
  }

  get room(): number {
    return this.#limit - this.#length;
  }

  flag(type: number): boolean {
    if (this.room < 1) return false;
    this.#bytes[this.#length++] = type;
    return true;
  }

  uint(type: number, width: number, value: number): boolean {
    if (!this.open(type, width)) return false;
    this.append(width, value);
    return true;
  }

  bytes(type: number, data: ArrayLike<number>): boolean {
    if (!this.open(type, data.length)) return false;
    for (let i = 0; i < data.length; i++) this.#bytes[this.#length++] = data[i] as number;
    return true;
  }

  /** Starts an option, whose `size` bytes of data the caller must then `append`. */
  open(type: number, size: number): boolean {
    if (this.room < size + 2) return false;
    this.#bytes[this.#length++] = type;
    this.#bytes[this.#length++] = size + 2;
    return true;
  }

  append(width: number, value: number): void {
    this.#length = writeUint(this.#bytes, this.#length, width, value);
  }

  /** Fills `target` from `start` to `end` with the options, then Padding. */
  copyTo(target: Uint8Array, start: number, end: number): void {
    const bytes = this.#bytes;
    const length = this.#length;
    for (let i = 0; i < length; i++) target[start + i] = bytes[i] as number;
    for (let i = start + length; i < end; i++) target[i] = OptionType.Padding;
  }
}
