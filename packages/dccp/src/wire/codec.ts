import { readUint, writeUint } from "./integers.ts";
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
 * Gives undefined for whatever step 1 of RFC 4340 §8.5 drops. The checksum is left to the carrier.
 * Option data and the payload are views of `bytes`.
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
    reserved |= extended ? readUint(bytes, 16, 2) : (bytes[12] as number);
    ack = extended ? readUint(bytes, 18, 6) : readUint(bytes, 13, 3);
  }
  const options: Option[] = [];
  const optionsEnd = decodeOptions(bytes, optionsOffset, dataOffset, options);
  return {
    type,
    sourcePort: readUint(bytes, 0, 2),
    destinationPort: readUint(bytes, 2, 2),
    ccval: (bytes[5] as number) >> 4,
    checksumCoverage: (bytes[5] as number) & 15,
    checksum: readUint(bytes, 6, 2),
    extended,
    sequence: extended ? readUint(bytes, 10, 6) : readUint(bytes, 9, 3),
    ack,
    serviceCode: type <= PacketType.Response ? readUint(bytes, optionsOffset - 4, 4) : 0,
    resetCode: type === PacketType.Reset ? (bytes[24] as number) : 0,
    resetData: type === PacketType.Reset ? readUint(bytes, 25, 3) : 0,
    reserved,
    options,
    malformedOptions: optionsEnd < dataOffset ? bytes.subarray(optionsEnd, dataOffset) : NO_BYTES,
    payload: dataOffset < bytes.length ? bytes.subarray(dataOffset) : NO_BYTES,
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
    options.push({ type, data: bytes.subarray(offset + 2, offset + length) });
    offset += length;
  }
  return offset;
}

/** Writes everything before the options, and returns the offset at which they start. */
export function writeFixedHeader(bytes: Uint8Array, packet: Packet, dataOffset: number): number {
  const { type, extended, reserved } = packet;
  writeUint(bytes, 0, 2, packet.sourcePort);
  writeUint(bytes, 2, 2, packet.destinationPort);
  bytes[4] = dataOffset >> 2;
  bytes[5] = (packet.ccval << 4) | packet.checksumCoverage;
  writeUint(bytes, 6, 2, packet.checksum);
  bytes[8] = ((reserved >> 24) << 5) | (type << 1) | (extended ? 1 : 0);
  const numberWidth = extended ? 6 : 3;
  let offset = 9;
  if (extended) bytes[offset++] = reserved >> 16;
  offset = writeUint(bytes, offset, numberWidth, packet.sequence);
  if (hasAck(type)) {
    offset = writeUint(bytes, offset, extended ? 2 : 1, reserved);
    offset = writeUint(bytes, offset, numberWidth, packet.ack);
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
