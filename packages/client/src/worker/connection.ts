import { type CarrierName, messageOf, WeirError } from "@weir/session";
import { serveBridge } from "../carriers/page-bridge.ts";
import type { ConnectionState, FromHost, ToHost, TokenReply } from "./host-messages.ts";
import { scriptUrl } from "./inline.ts";
import type { PartName } from "./part.ts";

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
  readonly state: ConnectionState;
  readonly carrier?: CarrierName;
  readonly error?: WeirError;
}

/** The page's end of a connection that runs in a worker, where a busy page cannot pass for congestion. */
export class WorkerConnection {
  status: ConnectionStatus = { state: "connecting" };
  readonly #worker: Worker;
  /** Read at each attempt to connect. */
  token: Token | undefined;
  readonly #ports = new Map<string, MessagePort>();
  readonly #listeners: ((status: ConnectionStatus) => void)[] = [];
  readonly #stopBridge: () => void;

  constructor({ script, server, names, token, carrier, params }: WorkerConnectionOptions) {
    this.token = token;
    this.#worker = new Worker(scriptUrl(script), { type: "module", name: "weir" });
    this.#worker.onmessage = (event) => this.#onMessage(event);
    this.#worker.onerror = ({ message }) => {
      const cause = message ?? "the page's Content-Security-Policy must allow blob: scripts and workers";
      this.close(new WeirError(message ? "handler" : "unsupported", `Weir's worker failed: ${cause}`));
    };
    const ports: Record<string, MessagePort> = {};
    for (const [part, name] of Object.entries(names)) {
      if (name === undefined) continue;
      const { port1, port2 } = new MessageChannel();
      this.#ports.set(part, port1);
      ports[part] = port2;
    }
    const bridge = new MessageChannel();
    this.#stopBridge = serveBridge(bridge.port1);
    const start: ToHost = {
      type: "start",
      server,
      carrier,
      hello: { ...names, params: params && { ...params } },
      saveData: (navigator as { connection?: { saveData?: boolean } }).connection?.saveData ?? false,
      bridge: bridge.port2,
      ports,
      firstToken: typeof token === "function" ? undefined : { token },
    };
    this.#worker.postMessage(start, [bridge.port2, ...Object.values(ports)]);
  }

  /** To the worker's half of `part`. */
  port(part: PartName): MessagePort {
    const port = this.#ports.get(part);
    if (!port) throw new WeirError("unsupported", `this connection was not opened to ${part}`);
    return port;
  }

  onStatus(listener: (status: ConnectionStatus) => void): void {
    this.#listeners.push(listener);
  }

  close(error?: WeirError): void {
    if (this.status.state === "closed") return;
    this.#worker.postMessage({ type: "close" } satisfies ToHost);
    setTimeout(() => {
      this.#stopBridge();
      this.#worker.terminate();
      for (const port of this.#ports.values()) port.close();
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
