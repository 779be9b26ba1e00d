/** Reads a big-endian integer of up to six bytes. Bytes beyond the end count as zero. */
export function readUint(bytes: Uint8Array, offset: number, width: number): number {
  let value = 0;
  for (let i = offset; i < offset + width; i++) value = value * 256 + (bytes[i] ?? 0);
  return value;
}

/** Writes the low `width` bytes (up to six) of `value`, and returns the offset after them. */
export function writeUint(bytes: Uint8Array, offset: number, width: number, value: number): number {
  let low = value >>> 0;
  let high = width > 4 ? Math.floor(value / 2 ** 32) : 0;
  for (let i = offset + width - 1; i >= offset; i--) {
    bytes[i] = low;
    low = (low >>> 8) | (high << 24);
    high >>>= 8;
  }
  return offset + width;
}

// The header's fields are read and written for every packet, so they get forms without a loop.

export function readUint16(bytes: Uint8Array, offset: number): number {
  return ((bytes[offset] as number) << 8) | (bytes[offset + 1] as number);
}

export function readUint24(bytes: Uint8Array, offset: number): number {
  return ((bytes[offset] as number) << 16) | readUint16(bytes, offset + 1);
}

export function readUint48(bytes: Uint8Array, offset: number): number {
  return readUint24(bytes, offset) * 2 ** 24 + readUint24(bytes, offset + 3);
}

export function writeUint16(bytes: Uint8Array, offset: number, value: number): void {
  bytes[offset] = value >> 8;
  bytes[offset + 1] = value;
}

export function writeUint48(bytes: Uint8Array, offset: number, value: number): void {
  writeUint16(bytes, offset, (value / 2 ** 32) | 0);
  writeUint16(bytes, offset + 2, value >>> 16);
  writeUint16(bytes, offset + 4, value & 0xffff);
}
