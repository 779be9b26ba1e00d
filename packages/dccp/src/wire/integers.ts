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
