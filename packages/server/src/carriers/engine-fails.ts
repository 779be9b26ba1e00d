import { randomUUID } from "node:crypto";
import {
  closeQuietly,
  parseSessionPath,
  plainAddress,
  SESSION_PATH,
  unbracketed,
  W3cCarrier,
  type W3cSession,
} from "@weir/carrier";
import { messageOf, WeirError } from "@weir/session";
import { bindError } from "../net/addresses.ts";
import type { Engine, EngineOptions, RunningEngine } from "./engine.ts";
import type { Gate } from "./gate.ts";

const LIBRARY = "@fails-components/webtransport";
const ADDON = "@fails-components/webtransport-transport-http3-quiche";
/** The addon must match the library, which is pinned. */
const VERSION = "1.6.8";

type Headers = Readonly<Record<string, string | undefined>>;

interface FailsSession extends W3cSession {
  readonly header: Headers;
  /** `ADDRESS:PORT`. */
  readonly peerAddress: string;
  readonly userData: { hello?: Uint8Array };
}

interface FailsServer {
  readonly ready: Promise<unknown>;
  readonly closed: Promise<unknown>;
  createTransportInt(): Promise<void>;
  startServer(): void;
  stopServer(): void;
  setRequestCallback(callback: (request: { header: Headers }) => Promise<object>): void;
  sessionStream(path: string): ReadableStream<FailsSession>;
}

type FailsServerClass = new (options: object) => FailsServer;

/** The library prints errors when it is imported without its addon, so the addon is tried first. */
export async function loadFailsEngine(): Promise<Engine> {
  try {
    await import(ADDON);
  } catch (error) {
    const installed = (error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND";
    const cause = installed ? `did not load (${messageOf(error).split("\n")[0]})` : "is not installed";
    throw new WeirError(
      "unsupported",
      `the addon of the "fails" engine ${cause}: npm install ${ADDON}@${VERSION}`,
    );
  }
  const { Http3Server } = await import(LIBRARY);
  return (options) => startFailsServer(Http3Server, options);
}

async function startFailsServer(Server: FailsServerClass, options: EngineOptions): Promise<RunningEngine> {
  const { address, port, identity, gate } = options;
  if (options.worker)
    throw new WeirError("unsupported", 'the "fails" engine cannot share a port among workers');
  const server = new Server({
    host: address,
    port,
    secret: randomUUID(),
    cert: identity.cert,
    privKey: identity.key,
  });
  server.setRequestCallback(async ({ header }) => {
    const userData = parseSessionPath(header[":path"] ?? "");
    return { status: userData ? 200 : 404, path: SESSION_PATH, userData };
  });
  const arrivals = server.sessionStream(SESSION_PATH);
  try {
    // `startServer` would do this too, but keeps to itself what the addon throws, and then never gets ready.
    await server.createTransportInt();
    server.startServer();
    await server.ready;
  } catch (error) {
    throw bindError(error, "UDP", address, port);
  }
  const accepting = (async (): Promise<void> => {
    for await (const session of arrivals) accept(session, gate).catch(() => closeQuietly(session));
  })();
  return {
    async close(): Promise<void> {
      server.stopServer();
      await Promise.all([accepting, server.closed]);
    },
  };
}

async function accept(session: FailsSession, gate: Gate): Promise<void> {
  session.closed.catch(() => {});
  await session.ready;
  const address = plainAddress(unbracketed(session.peerAddress.replace(/:\d+$/, "")));
  const carrier = new W3cCarrier(session, "server");
  gate.enter(carrier, gate.admit({ address, origin: session.header.origin }), session.userData.hello);
}
