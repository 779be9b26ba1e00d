import { decodePacket, encodePacket, pcapRecord } from "@weir/dccp";
import { samplePackets, Victim } from "../../packages/dccp/src/testing/victim.ts";
import type { FuzzTarget } from "./target.ts";

export const dccpCodec: FuzzTarget = {
  seeds: samplePackets,
  start: () => (input) => {
    const packet = decodePacket(input);
    if (packet && Buffer.compare(encodePacket(packet), input) !== 0)
      throw new Error("It re-encodes differently");
    if (!packet) pcapRecord(input, "in", 0);
  },
};

/** Reaches the parser of every option, feature negotiation, and all three CCIDs. */
export const dccpConnection: FuzzTarget = {
  seeds: samplePackets,
  start(random) {
    const victim = new Victim(random);
    return (input) => {
      const packet = decodePacket(input);
      if (packet) victim.take(packet);
    };
  },
};
