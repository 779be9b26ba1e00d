import { CHANNELS, encodeOffer } from "@weir/carrier";
import { messageOf, WeirError } from "@weir/session";
import type {
  Bridge,
  BridgeChannel,
  BridgeReply,
  BridgeRequest,
  ChannelNews,
  Fault,
  PeerEvents,
  PeerRequest,
} from "./bridge.ts";

/** Milliseconds between reports of a relayed channel's buffer, while it is not empty. */
const REPORT_INTERVAL_MS = 10;

/** The bridge for code that runs on the page itself. */
export const pageBridge: Bridge = {
  openPeer(request: PeerRequest, events: PeerEvents): () => void {
    const abandon = new AbortController();
    negotiate(request, events, abandon.signal).catch((error) => events.onFault(faultOf(error)));
    return () => abandon.abort();
  },
  ponyfillScript: async () => (await import("./ponyfill-script.ts")).script,
};

async function negotiate(
  { url, hello }: PeerRequest,
  events: PeerEvents,
  signal: AbortSignal,
): Promise<void> {
  if (typeof RTCPeerConnection === "undefined") throw new WeirError("unsupported", "there is no WebRTC here");
  const connection = new RTCPeerConnection({ iceServers: [] });
  signal.addEventListener("abort", () => connection.close());
  connection.onconnectionstatechange = () => {
    if (connection.connectionState === "failed")
      events.onFault({ code: "network", message: "the connection failed" });
  };
  events.onChannels(
    connection.createDataChannel("", CHANNELS.control),
    connection.createDataChannel("", CHANNELS.datagrams),
  );
  // The server is ICE-lite and learns our address from our checks, so no candidates need gathering first.
  const offer = await connection.createOffer();
  const [response] = await Promise.all([
    // As plain text, the request needs no CORS preflight.
    fetch(url, { method: "POST", body: encodeOffer(offer.sdp ?? "", hello), signal }),
    connection.setLocalDescription(offer),
  ]);
  const { sdp, code, message } = await response.json();
  if (!response.ok) throw new WeirError(code ?? "network", String(message ?? `HTTP ${response.status}`));
  await connection.setRemoteDescription({ type: "answer", sdp });
}

/** Serves the bridge to a worker, which has the other end of `port`. Returns a way to stop. */
export function serveBridge(port: MessagePort): () => void {
  const peers = new Set<() => void>();
  port.onmessage = ({ data, ports: [replies] }: MessageEvent<BridgeRequest>) => {
    if (!replies) return;
    const reply = (message: BridgeReply, transfer: unknown[] = []): void =>
      replies.postMessage(message, transfer as Transferable[]);
    if ("ponyfill" in data) {
      pageBridge.ponyfillScript().then(
        (script) => reply({ script }),
        (error) => reply({ fault: faultOf(error) }),
      );
      return;
    }
    const close = pageBridge.openPeer(data.peer, {
      onChannels(control: BridgeChannel, datagrams: BridgeChannel): void {
        try {
          // In the worker, a channel no longer waits for a busy page.
          reply({ channels: [control, datagrams] }, [control, datagrams]);
        } catch {
          const channels: [MessagePort, MessagePort] = [relay(control), relay(datagrams)];
          reply({ channels }, channels);
        }
      },
      onFault: (fault) => reply({ fault }),
    });
    peers.add(close);
    replies.onmessage = () => {
      peers.delete(close);
      close();
      replies.close();
    };
  };
  return () => {
    for (const close of peers) close();
    port.close();
  };
}

/** A port that stands for a channel, in browsers that cannot transfer one. */
function relay(channel: BridgeChannel): MessagePort {
  const { port1, port2 } = new MessageChannel();
  const tell = (news: ChannelNews, transfer: Transferable[] = []): void => port1.postMessage(news, transfer);
  let reporting = false;
  const report = (): void => {
    tell(channel.bufferedAmount);
    reporting = channel.bufferedAmount > 0 && channel.readyState === "open";
    if (reporting) setTimeout(report, REPORT_INTERVAL_MS);
  };
  channel.binaryType = "arraybuffer";
  channel.onopen = () => tell("open");
  channel.onclose = () => tell("closed");
  channel.onmessage = ({ data }) => data instanceof ArrayBuffer && tell(data, [data]);
  port1.onmessage = ({ data }) => {
    if (channel.readyState !== "open") return;
    channel.send(data);
    if (!reporting) setTimeout(report, REPORT_INTERVAL_MS);
    reporting = true;
  };
  return port2;
}

function faultOf(error: unknown): Fault {
  return { code: error instanceof WeirError ? error.code : "network", message: messageOf(error) };
}
