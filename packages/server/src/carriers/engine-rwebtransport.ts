import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  parseSessionPath,
  plainAddress,
  QuicheCarrier,
  type QuicheCommands,
  type QuicheEvent,
} from "@weir/carrier";
import { WeirError } from "@weir/session";
import type { WebTransportServer } from "rwebtransport";
import { bindError, bracketed } from "../net/addresses.ts";
import type { Engine, EngineOptions, RunningEngine } from "./engine.ts";
import type { Gate } from "./gate.ts";

/** rwebtransport's addon. The package is pinned to one version because this is not its public face. */
interface Addon {
  serverSendDatagram(handle: object, session: number, packet: Uint8Array, tag: number): void;
  serverOpenStream(handle: object, session: number, bidirectional: boolean, tag: number): void;
  serverWrite(handle: object, session: number, stream: number, bytes: Uint8Array, tag: number): void;
  serverFin(handle: object, session: number, stream: number): void;
  serverStopSending(handle: object, session: number, stream: number, code: number): void;
  serverGetStats(handle: object, session: number, tag: number): void;
  serverCloseSession(handle: object, session: number, code: number, reason: Uint8Array): void;
}

interface Arrival {
  type: "serverReady";
  session: number;
  path: string;
  origin: string | null;
  remoteAddress: string;
}

type ServerEvent = { type: "listening" | "serverError" | "serverClosed"; session?: undefined };
type SessionEvent = (QuicheEvent & { session: number }) | Arrival;

interface Internals {
  readonly native: Addon;
  readonly handle: object;
  onEvent(event: ServerEvent | SessionEvent): void;
}

const NO_REASON = new Uint8Array();

/** Sessions up to which nothing is traded for CPU, and from which all of `MOST_SLACK` is. */
const FEW = 20;
const MANY = 100;
/** Each wake of the addon's thread visits every connection, so packets sent one by one cost several times a burst. */
const MOST_SLACK = { burst: 40_000, ownDelay: 30_000 };

export async function loadRwebtransportEngine(node: string = process.versions.node): Promise<Engine> {
  if (!/^(24|26)\./.test(node)) {
    throw new WeirError("unsupported", `rwebtransport needs Node 24 or 26; this is Node ${node}`);
  }
  const { WebTransportServer } = await import("rwebtransport");
  return (options) => start(WebTransportServer, options);
}

async function start(Server: typeof WebTransportServer, options: EngineOptions): Promise<RunningEngine> {
  const { address, port, identity } = options;
  const reusePort = options.worker !== undefined;
  // The engine takes only paths, and reads them once.
  const directory = await mkdtemp(join(tmpdir(), "weir-"));
  try {
    const pem = join(directory, "identity.pem");
    await writeFile(pem, identity.cert + identity.key, { mode: 0o600 });
    const server = new Server({ host: bracketed(address), port, reusePort, cert: pem, key: pem });
    const sessions = new Sessions(server as unknown as Internals, options.gate);
    await server.ready.catch((error) => {
      throw bindError(error, "UDP", address, port);
    });
    const stopped = server.closed
      .catch((error) => options.gate.log.error({ cause: error.message }, "the WebTransport engine failed"))
      .then(() => sessions.endAll());
    return {
      close: () => {
        server.close();
        return stopped;
      },
    };
  } finally {
    await rm(directory, { recursive: true, force: true });
  }
}

/**
 * Takes the sessions' events before the package sees them. It therefore never makes the promise that it
 * leaves unhandled when a peer vanishes, which would end the process.
 */
class Sessions {
  readonly #addon: Addon;
  readonly #handle: object;
  readonly #gate: Gate;
  readonly #carriers = new Map<number, QuicheCarrier>();
  readonly #slack = { burst: 0, ownDelay: 0 };
  readonly #outboxSessions: number[] = [];
  readonly #outboxPackets: Uint8Array[] = [];

  constructor(server: Internals, gate: Gate) {
    this.#addon = server.native;
    this.#handle = server.handle;
    this.#gate = gate;
    const onServerEvent = server.onEvent.bind(server);
    server.onEvent = (event) => {
      if (event.session === undefined) onServerEvent(event);
      else if (event.type === "serverReady") this.#arrive(event);
      else if (event.type !== "datagramAck" || !event.sent) this.#route(event);
    };
  }

  endAll(): void {
    for (const carrier of this.#carriers.values()) carrier.end("the WebTransport engine stopped");
  }

  #route(event: QuicheEvent & { session: number }): void {
    const carrier = this.#carriers.get(event.session);
    if (!carrier) return;
    try {
      carrier.onEvent(event);
    } catch (error) {
      this.#gate.fail(carrier, error);
    }
  }

  #arrive({ session, path, origin, remoteAddress }: Arrival): void {
    const commands = this.#commands(session);
    const request = parseSessionPath(path);
    if (!request) return void commands.release();
    const carrier = new QuicheCarrier(commands);
    carrier.slack = this.#slack;
    this.#carriers.set(session, carrier);
    this.#resize();
    this.#addon.serverOpenStream(this.#handle, session, true, 0);
    carrier.onControlStream();
    const peer = { address: plainAddress(remoteAddress), origin: origin ?? undefined };
    this.#gate.enter(carrier, this.#gate.admit(peer), request.hello);
  }

  #resize(): void {
    const share = Math.max(0, Math.min(1, (this.#carriers.size - FEW) / (MANY - FEW)));
    this.#slack.burst = share * MOST_SLACK.burst;
    this.#slack.ownDelay = share * MOST_SLACK.ownDelay;
  }

  #commands(session: number): QuicheCommands {
    const addon = this.#addon;
    const handle = this.#handle;
    return {
      sendDatagram: (packet) => {
        if (this.#outboxPackets.push(packet) === 1) queueMicrotask(this.#flush);
        this.#outboxSessions.push(session);
      },
      write: (stream, bytes, tag) => addon.serverWrite(handle, session, stream, bytes, tag),
      fin: (stream) => addon.serverFin(handle, session, stream),
      stopSending: (stream, code) => addon.serverStopSending(handle, session, stream, code),
      getStats: (tag) => addon.serverGetStats(handle, session, tag),
      release: () => {
        this.#carriers.delete(session);
        this.#resize();
        addon.serverCloseSession(handle, session, 0, NO_REASON);
      },
    };
  }

  /** Each wake of the engine's thread walks all its connections, so a turn's packets go over together. */
  readonly #flush = (): void => {
    const sessions = this.#outboxSessions;
    const packets = this.#outboxPackets;
    for (let index = 0; index < packets.length; index++) {
      const packet = packets[index] as Uint8Array;
      this.#addon.serverSendDatagram(this.#handle, sessions[index] as number, packet, packet.length);
    }
    sessions.length = packets.length = 0;
  };
}
