import { randomUUID } from "node:crypto";
import type { EventEmitter } from "node:events";
import type { Socket } from "node:net";
import { SESSION_PATH, TcpCarrier, type W3cSession } from "@weir/carrier";
import { messageOf } from "@weir/session";
import type { Requester, UpgradeListener } from "../net/http.ts";
import type { TlsIdentity } from "../net/identity.ts";
import type { Gate } from "./gate.ts";

/** Bytes that the library may hold of one unfinished frame. */
const MAX_HELD = 32 * 1024;
/** Bytes that may wait for the peer. The carrier keeps its own share well below this. */
const MAX_UNREAD = 4 * 1024 * 1024;

/** The parts of the library that are used. It is pinned to one version because they are not its public face. */
interface Parser {
  saveddata?: Uint8Array;
  contframes?: Uint8Array[];
  parseData(data: Uint8Array): void;
  newStream(): unknown;
  writeCapsule(capsule: object): boolean;
}

interface Visitor {
  session: { stream: Socket; capsParser: Parser };
}

interface Http2Transport {
  readonly serverInt: EventEmitter;
  jsobj: { onHttpWTSessionVisitor(visitor: Visitor): void };
  addPath(path: string): void;
}

/**
 * The websocket carrier. The library's HTTP/2 server never listens: it is handed the upgrades that reach
 * Weir's HTTP port, so a network that allows only that port is enough.
 */
export function acceptWebSockets(gate: Gate, identity: () => Promise<TlsIdentity>): UpgradeListener {
  const peers = new WeakMap<Socket, Requester>();
  let transport: Promise<Http2Transport> | undefined;
  return (request, socket, head) => {
    socket.on("error", () => socket.destroy()).on("end", () => socket.destroy());
    if (request.url?.replace(/^\/+/, "/") !== SESSION_PATH || head.length > 0) return void socket.destroy();
    peers.set(socket, gate.proxies.peerOf(request));
    transport ??= loadTransport(identity, (session, { stream, capsParser }) => {
      if (stream.destroyed) return;
      const carrier = new TcpCarrier(session, {
        buffered: () => stream.writableLength,
        destroy: () => stream.destroy(),
      });
      harden(capsParser, stream, (cause) => carrier.end(cause));
      gate.enter(carrier, gate.admit(peers.get(stream) as Requester));
    });
    transport
      .then(({ serverInt }) => serverInt.emit("upgrade", request, socket, head))
      .catch((error) => {
        gate.log.error({ cause: messageOf(error) }, "cannot open a websocket carrier");
        transport = undefined;
        socket.destroy();
      });
  };
}

async function loadTransport(
  getIdentity: () => Promise<TlsIdentity>,
  onSession: (session: W3cSession, inner: Visitor["session"]) => void,
): Promise<Http2Transport> {
  const identity = await getIdentity();
  // By file, because the package's entry looks for the HTTP/3 addon and prints errors without it.
  const entry = import.meta.resolve("@fails-components/webtransport");
  const { Http2WebTransportServer } = await import(new URL("http2/node/server.js", entry).href);
  const { HttpWTSession } = await import(new URL("session.js", entry).href);
  const transport: Http2Transport = new Http2WebTransportServer({
    secret: randomUUID(),
    cert: identity.cert,
    privKey: identity.key,
  });
  transport.addPath(SESSION_PATH);
  transport.jsobj = {
    onHttpWTSessionVisitor({ session: inner }: Visitor): void {
      const session: W3cSession = new HttpWTSession({ object: inner, parentobj: {} });
      session.ready.catch(() => {});
      session.closed.catch(() => {});
      onSession(session, inner);
    },
  };
  return transport;
}

/** The library's parser throws on some bad frames, buffers any length, and writes each frame in two parts. */
function harden(parser: Parser, socket: Socket, end: (cause: string) => void): void {
  const parse = parser.parseData.bind(parser);
  parser.parseData = (data) => {
    if (socket.destroyed) return;
    try {
      parse(data);
      // Browsers fragment only messages far longer than any of Weir's.
      if (parser.contframes || (parser.saveddata?.length ?? 0) > MAX_HELD) throw new Error("it is too long");
      // The library answers each ping, whether or not the peer reads.
      if (socket.writableLength > MAX_UNREAD) end("the peer does not read");
    } catch (error) {
      end(`a bad WebSocket frame: ${messageOf(error)}`);
    }
  };
  parser.newStream = () => {
    throw new Error("Weir uses no streams here");
  };
  const write = parser.writeCapsule.bind(parser);
  parser.writeCapsule = (capsule) => {
    if (socket.writableCorked === 0) {
      socket.cork();
      setImmediate(() => socket.uncork());
    }
    return write(capsule);
  };
}
