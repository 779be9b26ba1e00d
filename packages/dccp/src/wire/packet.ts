/** RFC 4340 §5.1. */
export const PacketType = {
  Request: 0,
  Response: 1,
  Data: 2,
  Ack: 3,
  DataAck: 4,
  CloseReq: 5,
  Close: 6,
  Reset: 7,
  Sync: 8,
  SyncAck: 9,
} as const;
export type PacketType = (typeof PacketType)[keyof typeof PacketType];

/** RFC 4340 §5.6. */
export const ResetCode = {
  Unspecified: 0,
  Closed: 1,
  Aborted: 2,
  NoConnection: 3,
  PacketError: 4,
  OptionError: 5,
  MandatoryError: 6,
  ConnectionRefused: 7,
  BadServiceCode: 8,
  TooBusy: 9,
  BadInitCookie: 10,
  AggressionPenalty: 11,
} as const;
export type ResetCode = (typeof ResetCode)[keyof typeof ResetCode];

/** Types below 32, Padding among them, are one byte long and have no data. */
export interface Option {
  readonly type: number;
  readonly data: Uint8Array;
}

/** Every bit of a DCCP packet. A field that the packet's type lacks is 0. */
export interface Packet {
  type: PacketType;
  sourcePort: number;
  destinationPort: number;
  ccval: number;
  checksumCoverage: number;
  checksum: number;
  /** The X bit: 48-bit sequence numbers when true, 24-bit ones when false. */
  extended: boolean;
  sequence: number;
  ack: number;
  serviceCode: number;
  resetCode: number;
  /** Data 1, 2 and 3 of a Reset, as one big-endian number. */
  resetData: number;
  /** The header's three reserved fields (3, 8 and 16 bits) joined. Senders leave them 0. */
  reserved: number;
  options: readonly Option[];
  /** Option space from the first nonsensical length on, which receivers ignore (§5.8). */
  malformedOptions: Uint8Array;
  payload: Uint8Array;
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function hasAck(type: PacketType): boolean {
  return type !== PacketType.Request && type !== PacketType.Data;
}

export function isData(type: PacketType): boolean {
  return type === PacketType.Data || type === PacketType.DataAck;
}

/** A packet with 48-bit sequence numbers, and zero or empty wherever `fields` is silent. */
export function createPacket(fields: Partial<Packet> & Pick<Packet, "type">): Packet {
  return {
    sourcePort: 0,
    destinationPort: 0,
    ccval: 0,
    checksumCoverage: 0,
    checksum: 0,
    extended: true,
    sequence: 0,
    ack: 0,
    serviceCode: 0,
    resetCode: 0,
    resetData: 0,
    reserved: 0,
    options: [],
    malformedOptions: NO_BYTES,
    payload: NO_BYTES,
    ...fields,
  };
}
