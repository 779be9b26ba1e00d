export { Connection, MAX_DATA_OVERHEAD } from "./connection/connection.ts";
export { resetFor } from "./connection/reset.ts";
export type {
  Ccid,
  ConnectionHandler,
  ConnectionOptions,
  ConnectionState,
  ConnectionStats,
  QuickStartApprover,
  QuickStartPhase,
} from "./connection/types.ts";
export { throughput } from "./tfrc/equation.ts";
export type { BytesPerSecond, Micros, Random } from "./units.ts";
export { decodePacket, encodePacket } from "./wire/codec.ts";
export { type Packet, PacketType, ResetCode } from "./wire/packet.ts";
export { pcapHeader, pcapRecord } from "./wire/pcap.ts";
