import { RTCPeerConnection } from "werift";

/** werift, as like a browser's RTCPeerConnection as the client needs, on loopback alone. */
export class NodePeerConnection extends RTCPeerConnection {
  constructor() {
    super({
      iceServers: [],
      iceUseIpv4: false,
      iceUseIpv6: false,
      iceAdditionalHostAddresses: ["127.0.0.1"],
      iceInterfaceAddresses: { udp4: "127.0.0.1" },
    });
  }

  override createDataChannel(label: string, options: object) {
    const channel = super.createDataChannel(label, options);
    // It would ask Google's STUN server.
    for (const { connection } of this.iceTransports) connection.stunServer = undefined;
    return Object.defineProperty(channel, "onmessage", {
      set: (listener) =>
        channel.onMessage.subscribe((data) => listener({ data: Uint8Array.from(data as Buffer).buffer })),
    });
  }
}
