export type { Ccid, PathWitness } from "./ccid/types.ts";
export { Connection } from "./connection/connection.ts";
export { MAX_DATA_OVERHEAD } from "./connection/endpoint.ts";
export type { QuickStartPhase } from "./connection/quick-start-requester.ts";
export { resetFor } from "./connection/reset.ts";
export type {
  ConnectionHandler,
  ConnectionOptions,
  ConnectionState,
  ConnectionStats,
} from "./connection/types.ts";
export type { QuickStartApprover } from "./quick-start/option.ts";
export { throughput } from "./tfrc/equation.ts";
export type { BytesPerSecond, Micros, Random } from "./units.ts";
export { decodePacket, encodePacket } from "./wire/codec.ts";
export { type Packet, PacketType, ResetCode } from "./wire/packet.ts";
export { pcapHeader, pcapRecord } from "./wire/pcap.ts";
