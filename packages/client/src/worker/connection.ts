import { type CarrierName, messageOf, WeirError } from "@weir/session";
import { serveBridge } from "../carriers/page-bridge.ts";
import type { LinkState } from "../link/state.ts";
import type { FromHost, StartMessage, TokenReply } from "./host-messages.ts";
import type { PartName } from "./part.ts";
import { rentWorker } from "./pool.ts";

/** What a closing worker gets for its last words to the server. */
const FAREWELL_MS = 500;

/** A function is called for each attempt to connect, so that it can give a fresh token. */
export type Token = string | (() => string | undefined | Promise<string | undefined>);

export interface ConnectOptions {
  readonly token?: Token;
  /** The one carrier to use. Without it, each is tried. */
  readonly carrier?: CarrierName;
  /** Short strings for the server's `authorize` hook. */
  readonly params?: Readonly<Record<string, string>>;
}

export interface WorkerConnectionOptions extends ConnectOptions {
  /** The text of a worker that calls `hostParts`. */
  readonly script: string;
  readonly server: string;
  /** What to watch, publish or join. The worker runs one part for each. */
  readonly names: Partial<Record<PartName, string>>;
}

export interface ConnectionStatus {
  readonly state: LinkState;
  readonly carrier?: CarrierName;
  readonly error?: WeirError;
}

/** The page's end of a connection that runs in a worker, where a busy page cannot pass for congestion. */
export class WorkerConnection {
  status: ConnectionStatus = { state: "connecting" };
  readonly #place: ReturnType<typeof rentWorker>;
  readonly #line: MessagePort;
  /** Read at each attempt to connect. */
  token: Token | undefined;
  readonly #ports = new Map<string, MessagePort>();
  readonly #listeners = new Set<(status: ConnectionStatus) => void>();
  readonly #stopBridge: () => void;

  constructor({ script, server, names, token, carrier, params }: WorkerConnectionOptions) {
    this.token = token;
    this.#place = rentWorker(script, (error) => this.close(error));
    const { port1: line, port2: farLine } = new MessageChannel();
    this.#line = line;
    line.onmessage = (event) => this.#onMessage(event);
    const ports: Record<string, MessagePort> = {};
    for (const [part, name] of Object.entries(names)) {
      if (name === undefined) continue;
      const { port1, port2 } = new MessageChannel();
      this.#ports.set(part, port1);
      ports[part] = port2;
    }
    const bridge = new MessageChannel();
    this.#stopBridge = serveBridge(bridge.port1);
    const start: StartMessage = {
      line: farLine,
      server,
      carrier,
      hello: { ...names, params: params && { ...params } },
      saveData: (navigator as { connection?: { saveData?: boolean } }).connection?.saveData ?? false,
      bridge: bridge.port2,
      ports,
      firstToken: typeof token === "function" ? undefined : { token },
    };
    this.#place.worker.postMessage(start, [farLine, bridge.port2, ...Object.values(ports)]);
  }

  /** To the worker's half of `part`. */
  port(part: PartName): MessagePort {
    const port = this.#ports.get(part);
    if (!port) throw new WeirError("unsupported", `this connection was not opened to ${part}`);
    return port;
  }

  onStatus(listener: (status: ConnectionStatus) => void, signal?: AbortSignal): void {
    this.#listeners.add(listener);
    signal?.addEventListener("abort", () => this.#listeners.delete(listener));
  }

  close(error?: WeirError): void {
    if (this.status.state === "closed") return;
    this.#line.postMessage("close");
    setTimeout(() => {
      this.#stopBridge();
      this.#place.leave();
      for (const port of [this.#line, ...this.#ports.values()]) port.close();
    }, FAREWELL_MS);
    this.#setStatus({ state: "closed", error });
  }

  #onMessage({ data, ports: [replies] }: MessageEvent<FromHost>): void {
    if (this.status.state === "closed") return;
    if (data.type === "token") return void this.#fetchToken().then((reply) => replies?.postMessage(reply));
    const error = data.error && new WeirError(data.error.code, data.error.message);
    if (data.state === "closed") this.close(error);
    else this.#setStatus({ state: data.state, carrier: data.carrier, error });
  }

  async #fetchToken(): Promise<TokenReply> {
    try {
      const token = typeof this.token === "function" ? await this.token() : this.token;
      if (typeof token === "string" || token == null) return { token: token || undefined };
      return { failure: "it must be a string" };
    } catch (error) {
      return { failure: messageOf(error) };
    }
  }

  #setStatus(status: ConnectionStatus): void {
    this.status = status;
    for (const listener of this.#listeners) listener(status);
  }
}
