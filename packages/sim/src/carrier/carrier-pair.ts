import { MAX_DATAGRAM } from "@weir/carrier";
import type { Carrier, Scheduler } from "@weir/session";
import type { Bottleneck } from "../link/bottleneck.ts";
import { MILLISECOND } from "../virtual-time.ts";
import { enginePair } from "./engine-pair.ts";
import { SimulatedCarrier, type WirePacket } from "./simulated-carrier.ts";

/**
 * What datagrams go through. `"weir"`: Weir's own engine. `true`: a model of any other QUIC, which sends them
 * under CUBIC from a queue of 1,024 that never expires. `false`: nothing but the link.
 */
export type Quic = boolean | "weir";

export interface CarrierPairOptions {
  readonly scheduler: Scheduler;
  /** From the server to the client. Several pairs may share it. */
  readonly forward: Bottleneck;
  readonly back: Bottleneck;
  /** Added each way, for this pair alone. */
  readonly extraDelayMs?: number;
  /** Default false. */
  readonly quic?: Quic;
  /** Default 1,150, which is also the most that Weir's engine is sure to carry; at most 1,300. A longer datagram is lost. */
  readonly maxDatagramSize?: number;
}

/** Two carriers, already connected. Control messages cross the same links, and are sent again when lost. */
export function carrierPair(options: CarrierPairOptions): [server: Carrier, client: Carrier] {
  const {
    scheduler,
    forward,
    back,
    extraDelayMs = 0,
    quic = false,
    maxDatagramSize = MAX_DATAGRAM,
  } = options;
  if (maxDatagramSize > 1300) throw new RangeError(`maxDatagramSize is at most 1300, not ${maxDatagramSize}`);
  const rttMs = Math.max(1, forward.settings.delayMs + back.settings.delayMs + 2 * extraDelayMs);
  if (quic === "weir") {
    if (maxDatagramSize > MAX_DATAGRAM) {
      throw new RangeError(`Weir's engine carries at most ${MAX_DATAGRAM} bytes, not ${maxDatagramSize}`);
    }
    return enginePair(scheduler, rttMs * MILLISECOND, {
      forward: (receive) => forward.route(receive, extraDelayMs),
      back: (receive) => back.route(receive, extraDelayMs),
    });
  }
  const shared = { scheduler, rtt: rttMs * MILLISECOND, quic, maxDatagramSize };
  const server: SimulatedCarrier = new SimulatedCarrier({
    ...shared,
    send: forward.route<WirePacket>((packet) => client.receive(packet), extraDelayMs),
    delaysAcks: false,
  });
  const client: SimulatedCarrier = new SimulatedCarrier({
    ...shared,
    send: back.route<WirePacket>((packet) => server.receive(packet), extraDelayMs),
    delaysAcks: true,
  });
  return [server, client];
}
