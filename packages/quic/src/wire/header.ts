import { TAG_SIZE } from "../crypto.ts";
import { encode, NO_BYTES, QuicReader } from "./bytes.ts";

export const VERSION_1 = 1;
/** Bytes of UDP payload that every QUIC path carries (RFC 9000 §14). */
export const DATAGRAM_SIZE = 1200;
/** Bytes in the longest that is sent, where a path proves to carry it: what an MTU of 1,500 leaves under IPv6. */
export const MAX_SENT = 1452;
/** Bytes in the longest datagram that is read. A longer one is dropped. */
export const MAX_RECEIVED = 2048;
/** Bytes in each connection ID of ours. */
export const ID_SIZE = 8;
export const MAX_ID_SIZE = 20;
export const RESET_TOKEN_SIZE = 16;

export const LONG_FORM = 0x80;
export const FIXED_BIT = 0x40;
export const KEY_PHASE = 0x04;

export const LongType = { Initial: 0, ZeroRtt: 1, Handshake: 2, Retry: 3 } as const;

/** What can be read of a long header without keys. Its byte strings are views. */
export interface LongHeader {
  readonly version: number;
  readonly destination: Uint8Array;
  readonly source: Uint8Array;
  /** This and the rest are for version 1 alone. */
  readonly type: number;
  readonly token: Uint8Array;
  /** Where the packet number begins; in other packets, where the fields above end. */
  readonly numberAt: number;
  readonly end: number;
}

export function isLong(datagram: Uint8Array, start = 0): boolean {
  return ((datagram[start] ?? 0) & LONG_FORM) !== 0;
}

/** RFC 9000 §17.2. Nothing if the packet must be dropped. */
export function readLongHeader(datagram: Uint8Array, start = 0): LongHeader | undefined {
  const reader = new QuicReader(datagram, start);
  const first = reader.byte();
  const version = reader.uint(4);
  const destination = reader.take(reader.byte());
  const source = reader.take(reader.byte());
  const type = (first >> 4) & 3;
  let token = NO_BYTES;
  let end = datagram.length;
  if (version === VERSION_1) {
    if (!(first & FIXED_BIT) || Math.max(destination.length, source.length) > MAX_ID_SIZE) return undefined;
    if (type === LongType.Retry) token = reader.take(Math.max(0, reader.remaining - TAG_SIZE));
    else {
      if (type === LongType.Initial) token = reader.take(reader.varint());
      end = reader.varint() + reader.offset;
    }
  }
  if (reader.overrun || end > datagram.length) return undefined;
  return { version, destination, source, type, token, numberAt: reader.offset, end };
}

/** The fields that long headers of every version begin with (RFC 8999 §5.1). */
export function longPrefix(
  first: number,
  version: 0 | typeof VERSION_1,
  destination: Uint8Array,
  source: Uint8Array,
): Uint8Array {
  const opening = Uint8Array.of(LONG_FORM | FIXED_BIT | first, 0, 0, 0, version, destination.length);
  return encode(opening, destination, Uint8Array.of(source.length), source);
}

/** RFC 9000 §17.2.1. */
export function versionNegotiation({ destination, source }: LongHeader): Uint8Array {
  return encode(longPrefix(0, 0, source, destination), Uint8Array.of(0, 0, 0, VERSION_1));
}

/** RFC 9000 §17.1. Two bytes at least, which leaves any frame long enough to sample. */
export function packetNumberSize(number: number, largestAcked: number): number {
  const range = 2 * (number - largestAcked);
  return range < 0x1_0000 ? 2 : range < 0x100_0000 ? 3 : 4;
}

/** RFC 9000 Appendix A.3. */
export function expandPacketNumber(truncated: number, size: number, largest: number): number {
  const window = size === 4 ? 0x1_0000_0000 : 1 << (8 * size);
  const expected = largest + 1;
  const candidate = expected - (expected % window) + truncated;
  if (candidate <= expected - window / 2) return candidate + window;
  return candidate > expected + window / 2 && candidate >= window ? candidate - window : candidate;
}
