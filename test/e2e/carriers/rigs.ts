import { setDefaultCACertificates } from "node:tls";
import { sessionPath, W3cCarrier } from "@weir/carrier";
import type { Carrier, CarrierListener, CarrierName } from "@weir/session";
import { onTestFinished, vi } from "vitest";
import type { Bridge } from "../../../packages/client/src/carriers/bridge.ts";
import type { Dialer } from "../../../packages/client/src/carriers/dial.ts";
import { dialersFor } from "../../../packages/client/src/carriers/dialers.ts";
import { opened } from "../../../packages/client/src/carriers/opened.ts";
import { pageBridge, serveBridge } from "../../../packages/client/src/carriers/page-bridge.ts";
import { bridgeOver } from "../../../packages/client/src/carriers/worker-bridge.ts";
import { fetchDescriptor } from "../../../packages/client/src/link/descriptor.ts";
import { startFailsServer } from "../../../packages/server/src/carriers/engine-fails.ts";
import { Gate } from "../../../packages/server/src/carriers/gate.ts";
import { reservePort } from "../../../packages/server/src/edge/addresses.ts";
import type { EdgeHandlers } from "../../../packages/server/src/edge/listen.ts";
import { certificateFiles, startEdge } from "../../../packages/server/src/edge/testing/edge.ts";
import { NodePeerConnection } from "./node-peer.ts";

/** A server with one kind of carrier, and a way to open one to it. */
export interface Rig {
  readonly carriesHello: boolean;
  dial(hello?: Uint8Array): Promise<Carrier>;
  close(): Promise<void>;
}

type MakeRig = (handlers: Pick<EdgeHandlers, "admit" | "onCarrier">) => Promise<Rig>;

/** A certificate that this process trusts. */
export async function trustedCertificate(days?: number, directory?: string) {
  const files = await certificateFiles(days, directory);
  setDefaultCACertificates([files.identity.cert]);
  return files;
}

export async function dial(url: string, name: CarrierName, hello?: Uint8Array, bridge: Bridge = pageBridge) {
  vi.stubGlobal("RTCPeerConnection", NodePeerConnection);
  const { signal } = new AbortController();
  const origin = new URL(url);
  const descriptor = await fetchDescriptor(origin, signal);
  const carrier = await (dialersFor(bridge)[name] as Dialer).dial({ origin, descriptor, hello, signal });
  onTestFinished(() => carrier.close());
  return carrier;
}

function edgeRig(name: CarrierName, makeBridge = () => pageBridge): MakeRig {
  return async (handlers) => {
    const edge = await startEdge(name === "websocket" ? (await trustedCertificate()).paths : {}, handlers);
    const bridge = makeBridge();
    const { carriesHello } = dialersFor(bridge)[name] as Dialer;
    return { carriesHello, dial: (hello) => dial(edge.url, name, hello, bridge), close: edge.close };
  };
}

function relayedBridge() {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(serveBridge(port1));
  return bridgeOver(port2);
}

/** The second engine's code. Its HTTP/3 addon is not on npm whole, so the library's HTTP/2 server, which has the same interface, stands in. */
const failsRig: MakeRig = async (handlers) => {
  // The library complains of the missing addon.
  for (const method of ["log", "error"] as const) vi.spyOn(console, method).mockImplementation(() => {});
  const { Http2Server, WebTransport } = await import("@fails-components/webtransport");
  class StandIn extends Http2Server {
    // Its HTTP/2 parser loses the tail of a split frame on stream 0, so that number is skipped.
    override onHttpWTSessionVisitor(visitor: {
      session: { streamIdMngrBi: { nextOutgoingStreamId: bigint } };
    }) {
      visitor.session.streamIdMngrBi.nextOutgoingStreamId += 4n;
      super.onHttpWTSessionVisitor(visitor as never);
    }
  }
  const { identity } = await trustedCertificate();
  const port = await reservePort("127.0.0.1", 0);
  const gate = new Gate({ ...handlers, onRequest() {} }, console);
  const engine = await startFailsServer(StandIn as never, {
    address: "127.0.0.1",
    port,
    reusePort: false,
    identity,
    gate,
  });
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= gate.close().then(engine.close));
  onTestFinished(close);
  return {
    carriesHello: true,
    close,
    async dial(hello) {
      const session = new WebTransport(`https://127.0.0.1:${port}${sessionPath(hello)}`, {
        forceReliable: true,
      } as never);
      const ready = await opened(session as never, new AbortController().signal);
      const carrier = new W3cCarrier(ready, "client");
      onTestFinished(() => carrier.close());
      return carrier;
    },
  };
};

export const RIGS: ReadonlyArray<[string, CarrierName, MakeRig]> = [
  ["webtransport", "webtransport", edgeRig("webtransport")],
  ["webtransport, second engine", "webtransport", failsRig],
  ["webrtc", "webrtc", edgeRig("webrtc")],
  ["webrtc, relayed to a worker", "webrtc", edgeRig("webrtc", relayedBridge)],
  ["websocket", "websocket", edgeRig("websocket")],
];

export const text = (bytes: Uint8Array) => Buffer.from(bytes).toString("latin1");

/** Listens to a carrier and keeps all that it hears. */
export function record(carrier: Carrier) {
  const heard = { datagrams: [] as string[], control: [] as string[], closes: [] as string[] };
  const listener: CarrierListener = {
    onDatagram: (packet) => heard.datagrams.push(text(packet)),
    onControl: (message) => heard.control.push(text(message)),
    onClose: (cause) => heard.closes.push(cause),
  };
  carrier.listen(listener);
  return heard;
}

export function until<Result>(check: () => Result) {
  return vi.waitFor(check, { timeout: 15_000, interval: 5 });
}
