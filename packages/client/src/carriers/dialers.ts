import { fromBase64Url, SESSION_PATH, sessionPath, TcpCarrier } from "@weir/carrier";
import { type Carrier, type CarrierName, WeirError } from "@weir/session";
import { platform } from "#platform";
import { scriptUrl } from "../inline.ts";
import type { Bridge } from "./bridge.ts";
import type { Dial, Dialer, SessionClass, WebTransportSettings } from "./dial.ts";
import { opened } from "./opened.ts";
import { dialWebRtc } from "./webrtc.ts";

export type Dialers = Partial<Record<CarrierName, Dialer>>;

/** The carriers that can be tried from here. */
export function dialersFor(bridge: Bridge | undefined): Dialers {
  const { openWebTransport } = platform;
  const loadPonyfill = platform.loadPonyfill ?? (bridge && ((origin: URL) => importPonyfill(bridge, origin)));
  return {
    webtransport: openWebTransport && {
      carriesHello: true,
      dial: (dial) => openWebTransport(webTransportUrl(dial), webTransportOptions(dial), dial.signal),
    },
    webrtc: bridge && { carriesHello: true, dial: (dial) => dialWebRtc(bridge, dial) },
    // Proxies log the URLs of WebSockets, and a hello may hold a token.
    websocket: loadPonyfill && { carriesHello: false, dial: (dial) => dialWebSocket(loadPonyfill, dial) },
  };
}

export function webTransportUrl({
  origin,
  descriptor: { webtransport },
  hello,
}: Omit<Dial, "signal">): string {
  if (!webtransport) throw new WeirError("unsupported", "the server does not offer it");
  const { host = origin.hostname, port, loopback, hashes } = webtransport;
  // QUIC clients try only the first address of a name. A pinned certificate need not match the host.
  return `https://${host === "localhost" && hashes.length > 0 ? loopback : host}:${port}${sessionPath(hello)}`;
}

export function webTransportOptions({ descriptor }: Pick<Dial, "descriptor">): WebTransportSettings {
  const pins = descriptor.webtransport?.hashes.map((hash) => ({
    algorithm: "sha-256",
    value: fromBase64Url(hash),
  }));
  return {
    requireUnreliable: true,
    congestionControl: "low-latency",
    ...(pins?.length && { serverCertificateHashes: pins }),
  };
}

async function importPonyfill(bridge: Bridge, origin: URL): Promise<SessionClass> {
  const secure = await bridge.ponyfillScript();
  // The library has no setting for a server on plain HTTP.
  const script = origin.protocol === "http:" ? secure.replace("wss://", "ws://") : secure;
  return (await import(/* @vite-ignore */ scriptUrl(script))).WebTransportPonyfill;
}

/** The ponyfill's socket, whose `bufferedAmount` its promises do not reflect. */
interface PonyfillInternals {
  sessionint?: { objint?: { ws?: WebSocket } };
}

async function dialWebSocket(
  load: (origin: URL) => Promise<SessionClass>,
  { origin, signal }: Dial,
): Promise<Carrier> {
  const Ponyfill = await load(origin);
  signal.throwIfAborted();
  const host = origin.protocol === "http:" ? `${origin.hostname}:${origin.port || 80}` : origin.host;
  const session = await opened(new Ponyfill(`https://${host}${SESSION_PATH}`, {}), signal);
  const socket = (session as PonyfillInternals).sessionint?.objint?.ws;
  return new TcpCarrier(session, {
    buffered: () => socket?.bufferedAmount ?? 0,
    destroy: () => socket?.close(),
  });
}
