export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function varintSize(value: number): number {
  return value < 0x40 ? 1 : value < 0x4000 ? 2 : value < 0x4000_0000 ? 4 : 8;
}

export function sameBytes(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a && b ? a.length === b.length && a.every((byte, index) => byte === b[index]) : a === b;
}

/** Reads past the end give zeros and set `overrun`, so a parser checks once, before it acts. */
export class QuicReader {
  readonly bytes: Uint8Array;
  readonly end: number;
  offset = 0;

  constructor(bytes: Uint8Array, offset = 0, end: number = bytes.length) {
    this.bytes = bytes;
    this.offset = offset;
    this.end = end;
  }

  get remaining(): number {
    return Math.max(0, this.end - this.offset);
  }

  get overrun(): boolean {
    return this.offset > this.end;
  }

  byte(): number {
    const at = this.offset++;
    return at < this.end ? (this.bytes[at] as number) : 0;
  }

  uint(size: number): number {
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.byte();
    return value;
  }

  /** RFC 9000 §16. Values above 2^53 are rounded: they can only be limits, or far beyond one. */
  varint(): number {
    const first = this.byte();
    let value = first & 0x3f;
    for (let left = (1 << (first >> 6)) - 1; left > 0; left--) value = value * 256 + this.byte();
    return value;
  }

  /** A view. */
  take(length: number): Uint8Array {
    const from = this.offset;
    this.offset += length;
    return this.overrun ? NO_BYTES : this.bytes.subarray(from, this.offset);
  }

  /** For bytes that are kept, which would otherwise pin the datagram or change with it. */
  copy(length: number): Uint8Array {
    return new Uint8Array(this.take(length));
  }
}

/** The caller checks for room. */
export class QuicWriter {
  readonly bytes: Uint8Array;
  offset = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  byte(value: number): void {
    this.bytes[this.offset++] = value;
  }

  /** The low `size` bytes. */
  uint(size: number, value: number): void {
    for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) {
      this.byte(shift < 32 ? value >>> shift : (value / 0x1_0000_0000) >>> (shift - 32));
    }
  }

  varint(value: number, size: number = varintSize(value)): void {
    const at = this.offset;
    this.uint(size, value);
    (this.bytes[at] as number) |= (31 - Math.clz32(size)) << 6;
  }

  put(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.offset);
    this.offset += bytes.length;
  }

  padTo(offset: number): void {
    if (offset <= this.offset) return;
    this.bytes.fill(0, this.offset, offset);
    this.offset = offset;
  }
}

/** A buffer that is used again and again. Making a view costs more than copying a packet, so they are kept. */
export class Scratch {
  readonly bytes: Uint8Array;
  readonly #views: (Uint8Array | undefined)[];

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.#views = new Array(bytes.length + 1).fill(undefined);
  }

  first(length: number): Uint8Array {
    this.#views[length] ??= this.bytes.subarray(0, length);
    return this.#views[length];
  }
}

/** Numbers become variable-length integers; bytes stay as they are. */
export function encode(...parts: readonly (number | Uint8Array)[]): Uint8Array {
  let size = 0;
  for (const part of parts) size += typeof part === "number" ? varintSize(part) : part.length;
  const writer = new QuicWriter(new Uint8Array(size));
  for (const part of parts) {
    if (typeof part === "number") writer.varint(part);
    else writer.put(part);
  }
  return writer.bytes;
}

/** A type, a length and a value: the shape of transport parameters, HTTP/3 frames and capsules. */
export function record(type: number, value: Uint8Array): Uint8Array {
  return encode(type, value.length, value);
}

export function toLatin1(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += String.fromCharCode(byte);
  return text;
}

export function fromLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
