import {
  readUint,
  readUint16,
  readUint24,
  readUint48,
  writeUint,
  writeUint16,
  writeUint48,
} from "./integers.ts";
import { hasAck, isData, NO_BYTES, type Option, type Packet, PacketType } from "./packet.ts";

/** Data Offset is one byte, and counts 32-bit words. */
export const MAX_HEADER_SIZE = 1020;

const FIRST_TYPE_WITH_DATA = 32;
const BARE_OPTIONS: readonly Option[] = Array.from({ length: FIRST_TYPE_WITH_DATA }, (_, type) => ({
  type,
  data: NO_BYTES,
}));

/** Bytes before the options (RFC 4340 §5.1-5.7). */
export function fixedHeaderSize(type: PacketType, extended: boolean): number {
  const generic = extended ? 16 : 12;
  const ack = !hasAck(type) ? 0 : extended ? 8 : 4;
  return generic + ack + (type <= PacketType.Response || type === PacketType.Reset ? 4 : 0);
}

export function paddedToWords(size: number): number {
  return (size + 3) & ~3;
}

/**
 * Gives undefined for whatever step 1 of RFC 4340 §8.5 drops, but for the checksum and its coverage,
 * which are left to the carrier. The payload is a view of `bytes`.
 */
export function decodePacket(bytes: Uint8Array): Packet | undefined {
  if (bytes.length < 12) return undefined;
  const typeByte = bytes[8] as number;
  const type = ((typeByte >> 1) & 15) as PacketType;
  const extended = (typeByte & 1) === 1;
  if (type > PacketType.SyncAck) return undefined;
  if (!extended && !isData(type) && type !== PacketType.Ack) return undefined;
  const dataOffset = (bytes[4] as number) * 4;
  const optionsOffset = fixedHeaderSize(type, extended);
  if (dataOffset < optionsOffset || dataOffset > bytes.length) return undefined;

  let reserved = ((typeByte >> 5) << 24) | (extended ? (bytes[9] as number) << 16 : 0);
  let ack = 0;
  if (hasAck(type)) {
    reserved |= extended ? readUint16(bytes, 16) : (bytes[12] as number);
    ack = extended ? readUint48(bytes, 18) : readUint24(bytes, 13);
  }
  const options: Option[] = [];
  const optionsEnd = decodeOptions(bytes, optionsOffset, dataOffset, options);
  return {
    type,
    sourcePort: readUint16(bytes, 0),
    destinationPort: readUint16(bytes, 2),
    ccval: (bytes[5] as number) >> 4,
    checksumCoverage: (bytes[5] as number) & 15,
    checksum: readUint16(bytes, 6),
    extended,
    sequence: extended ? readUint48(bytes, 10) : readUint24(bytes, 9),
    ack,
    serviceCode: type <= PacketType.Response ? readUint(bytes, optionsOffset - 4, 4) : 0,
    resetCode: type === PacketType.Reset ? (bytes[24] as number) : 0,
    resetData: type === PacketType.Reset ? readUint24(bytes, 25) : 0,
    reserved,
    options,
    malformedOptions: optionsEnd < dataOffset ? copy(bytes, optionsEnd, dataOffset) : NO_BYTES,
    payload:
      dataOffset < bytes.length
        ? new Uint8Array(bytes.buffer, bytes.byteOffset + dataOffset, bytes.length - dataOffset)
        : NO_BYTES,
  };
}

/** Returns where it stopped: at `end`, or at an option whose length is nonsense (§5.8). */
function decodeOptions(bytes: Uint8Array, start: number, end: number, options: Option[]): number {
  let offset = start;
  while (offset < end) {
    const type = bytes[offset] as number;
    if (type < FIRST_TYPE_WITH_DATA) {
      options.push(BARE_OPTIONS[type] as Option);
      offset++;
      continue;
    }
    const length = bytes[offset + 1] ?? 0;
    if (length < 2 || offset + length > end) break;
    options.push({ type, data: copy(bytes, offset + 2, offset + length) });
    offset += length;
  }
  return offset;
}

/** Most options are a few bytes, which cost less to copy than to view. */
function copy(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const part = new Uint8Array(end - start);
  for (let i = 0; i < part.length; i++) part[i] = bytes[start + i] as number;
  return part;
}

/** Writes everything before the options, and returns the offset at which they start. */
export function writeFixedHeader(bytes: Uint8Array, packet: Packet, dataOffset: number): number {
  const { type, extended, reserved } = packet;
  writeUint16(bytes, 0, packet.sourcePort);
  writeUint16(bytes, 2, packet.destinationPort);
  bytes[4] = dataOffset >> 2;
  bytes[5] = (packet.ccval << 4) | packet.checksumCoverage;
  writeUint16(bytes, 6, packet.checksum);
  bytes[8] = ((reserved >> 24) << 5) | (type << 1) | (extended ? 1 : 0);
  if (!extended) {
    writeUint(bytes, 9, 3, packet.sequence);
    if (!hasAck(type)) return 12;
    bytes[12] = reserved;
    return writeUint(bytes, 13, 3, packet.ack);
  }
  bytes[9] = reserved >> 16;
  writeUint48(bytes, 10, packet.sequence);
  const offset = hasAck(type) ? 24 : 16;
  if (hasAck(type)) {
    writeUint16(bytes, 16, reserved);
    writeUint48(bytes, 18, packet.ack);
  }
  if (type <= PacketType.Response) return writeUint(bytes, offset, 4, packet.serviceCode);
  if (type !== PacketType.Reset) return offset;
  bytes[offset] = packet.resetCode;
  return writeUint(bytes, offset + 1, 3, packet.resetData);
}

/** The inverse of `decodePacket`. Pads the options to a word, and writes the checksum as given. */
export function encodePacket(packet: Packet): Uint8Array {
  let size = fixedHeaderSize(packet.type, packet.extended) + packet.malformedOptions.length;
  for (const { type, data } of packet.options) {
    const limit = type < FIRST_TYPE_WITH_DATA ? 0 : 253;
    if (data.length > limit) {
      throw new RangeError(`DCCP option ${type} holds at most ${limit} bytes, not ${data.length}`);
    }
    size += type < FIRST_TYPE_WITH_DATA ? 1 : 2 + data.length;
  }
  if (size > MAX_HEADER_SIZE) {
    throw new RangeError(`A DCCP header holds at most ${MAX_HEADER_SIZE} bytes, not ${size}`);
  }
  const dataOffset = paddedToWords(size);
  const bytes = new Uint8Array(dataOffset + packet.payload.length);
  let offset = writeFixedHeader(bytes, packet, dataOffset);
  for (const { type, data } of packet.options) {
    bytes[offset++] = type;
    if (type < FIRST_TYPE_WITH_DATA) continue;
    bytes[offset++] = data.length + 2;
    bytes.set(data, offset);
    offset += data.length;
  }
  bytes.set(packet.malformedOptions, offset);
  bytes.set(packet.payload, dataOffset);
  return bytes;
}
