import { isIPv6 } from "node:net";
import { WeirError } from "@weir/session";
import { type PeerConfig, RTCPeerConnection } from "werift";
import type { IceAddress } from "./ice-address.ts";
import { usePorts } from "./werift-repairs.ts";

/** A peer connection that has one socket, and speaks only when spoken to. */
export function iceLitePeer(
  { bind, announced, ports }: IceAddress,
  config: Partial<PeerConfig>,
): RTCPeerConnection {
  const connection = new RTCPeerConnection({
    ...config,
    // Without ICE-lite werift asks Google's STUN server, even with no servers set.
    iceLite: true,
    iceServers: [],
    // werift opens a socket for each address that it offers. One is enough.
    iceUseIpv4: false,
    iceUseIpv6: false,
    iceAdditionalHostAddresses: [announced],
    iceInterfaceAddresses: bind === undefined ? undefined : { [isIPv6(bind) ? "udp6" : "udp4"]: bind },
  });
  usePorts(connection, ports);
  return connection;
}

export async function acceptOffer(connection: RTCPeerConnection, offer: string): Promise<void> {
  // The client's address is learnt from its checks. Its candidates could only make us look up names or call strangers.
  const sdp = offer.replace(/^a=(candidate|end-of-candidates).*\r?\n?/gm, "");
  await connection.setRemoteDescription({ type: "offer", sdp });
}

export async function createAnswer(connection: RTCPeerConnection): Promise<string> {
  await connection.setLocalDescription(await connection.createAnswer());
  const answer = connection.localDescription?.sdp;
  if (!answer?.includes("a=candidate")) throw new WeirError("limit", "the server has no free WebRTC port");
  return answer;
}
