import { encodePacket } from "../wire/codec.ts";
import { createPacket, hasAck, type Packet, PacketType, ResetCode } from "../wire/packet.ts";
import { sequenceAdd } from "../wire/sequence.ts";

/** The answer to a packet that has no connection (RFC 4340 §8.3.1). A Reset is never answered. */
export function resetFor(packet: Packet, code: ResetCode): Uint8Array | undefined {
  if (packet.type === PacketType.Reset) return undefined;
  return encodePacket(
    createPacket({
      type: PacketType.Reset,
      sourcePort: packet.destinationPort,
      destinationPort: packet.sourcePort,
      sequence: hasAck(packet.type) ? sequenceAdd(packet.ack, 1) : 0,
      ack: packet.sequence,
      resetCode: code,
      // §5.6: Data 1 is the offending type.
      resetData: code === ResetCode.PacketError ? packet.type << 16 : 0,
    }),
  );
}
