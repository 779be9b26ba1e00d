import { ChannelCarrier, PEER_CLOSED, WEBRTC_PATH } from "@weir/carrier";
import { type Carrier, WeirError } from "@weir/session";
import type { Bridge, BridgeChannel } from "./bridge.ts";
import type { Dial } from "./dial.ts";

export function dialWebRtc(bridge: Bridge, { origin, hello, signal }: Dial): Promise<Carrier> {
  return new Promise((resolve, reject) => {
    let carrier: ChannelCarrier | undefined;
    const fail = (error: WeirError): void => {
      reject(error);
      carrier?.end(error.message);
    };
    const onChannels = (control: BridgeChannel, datagrams: BridgeChannel): void => {
      const channels = [control, datagrams];
      const opening = new ChannelCarrier(control, datagrams, () => {
        for (const channel of channels) channel.close();
        closePeer();
      });
      carrier = opening;
      control.onmessage = ({ data }) => {
        // A refusal, and the end of the carrier, can come before the other channel says that it is open.
        resolve(opening);
        opening.onControlChannel(new Uint8Array(data));
      };
      datagrams.onmessage = ({ data }) => opening.receiveDatagram(new Uint8Array(data));
      for (const channel of channels) {
        channel.binaryType = "arraybuffer";
        channel.onclose = () => fail(new WeirError("network", PEER_CLOSED));
        channel.onopen = () => {
          if (channels.every(({ readyState }) => readyState === "open")) resolve(opening);
        };
      }
    };
    const closePeer = bridge.openPeer(
      { url: new URL(WEBRTC_PATH, origin).href, hello },
      { onChannels, onFault: ({ code, message }) => fail(new WeirError(code, message)) },
    );
    signal.addEventListener("abort", () => (carrier ? carrier.end("abandoned") : closePeer()));
  });
}
