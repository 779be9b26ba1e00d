import type {
  Bridge,
  BridgeChannel,
  BridgeReply,
  BridgeRequest,
  ChannelNews,
  PeerEvents,
  PeerRequest,
} from "./bridge.ts";

/** The bridge as a worker sees it. The page calls `serveBridge` on the other end of `port`. */
export function bridgeOver(port: MessagePort): Bridge {
  const ask = (request: BridgeRequest, onReply: (reply: BridgeReply) => void): MessagePort => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => onReply(data);
    port.postMessage(request, [port2]);
    return port1;
  };
  return {
    openPeer(peer: PeerRequest, events: PeerEvents): () => void {
      const replies = ask({ peer }, (reply) => {
        if ("fault" in reply) events.onFault(reply.fault);
        else if ("channels" in reply)
          events.onChannels(channelOf(reply.channels[0]), channelOf(reply.channels[1]));
      });
      return () => replies.postMessage("close");
    },
    ponyfillScript: () =>
      new Promise((resolve, reject) => {
        const replies = ask({ ponyfill: true }, (reply) => {
          replies.close();
          if ("script" in reply) resolve(reply.script);
          else if ("fault" in reply) reject(new Error(reply.fault.message));
        });
      }),
  };
}

function channelOf(port: BridgeChannel | MessagePort): BridgeChannel {
  if (!(port instanceof MessagePort)) return port;
  const channel = {
    binaryType: "arraybuffer",
    readyState: "connecting",
    bufferedAmount: 0,
    onopen: null as BridgeChannel["onopen"],
    onclose: null as BridgeChannel["onclose"],
    onmessage: null as BridgeChannel["onmessage"],
    send(bytes: Uint8Array): void {
      // A view would be cloned with the whole of its buffer.
      const copy = bytes.slice();
      port.postMessage(copy, [copy.buffer]);
    },
    close: () => port.close(),
  };
  port.onmessage = (event: MessageEvent<ChannelNews>) => {
    const { data } = event;
    if (typeof data === "number") channel.bufferedAmount = data;
    else if (typeof data !== "string") channel.onmessage?.(event);
    else {
      channel.readyState = data;
      (data === "open" ? channel.onopen : channel.onclose)?.(event);
    }
  };
  return channel;
}
