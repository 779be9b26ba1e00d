/** Big-endian, up to six bytes. The caller has checked the bounds. */
export function readUint(bytes: Uint8Array, offset: number, length: number): number {
  let value = 0;
  for (let i = 0; i < length; i++) value = value * 256 + (bytes[offset + i] as number);
  return value;
}

/** Big-endian; what does not fit is cut from the top. */
export function writeUint(bytes: Uint8Array, offset: number, length: number, value: number): void {
  let rest = value;
  for (let i = length - 1; i >= 0; i--) {
    bytes[offset + i] = rest & 0xff;
    rest = Math.floor(rest / 256);
  }
}

/** The number nearest to `near` whose low 16 bits are `low`. */
export function unwrap16(low: number, near: number): number {
  return near + (((low - near) << 16) >> 16);
}
