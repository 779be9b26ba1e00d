import type { IncomingMessage, Server } from "node:http";
import type { Scheduler, WeirError } from "@weir/session";
import type { EngineName } from "../carriers/choose-engine.ts";
import type { Admit } from "../carriers/gate.ts";
import type { WebRtcOptions } from "../carriers/ice-address.ts";
import type { Worker } from "../cluster/worker.ts";
import type { Logger } from "../log.ts";
import type { Proxies } from "../net/proxies.ts";
import type { HttpHandler } from "./attached-http.ts";

export interface NetworkOptions {
  /** An address or name to bind. By default 127.0.0.1 and, where it exists, ::1. */
  host?: string;
  /** Your own server, to use in place of a TCP port of Weir's. `host` and `port` are then for UDP, and default to its. */
  httpServer?: Server;
  /** `HOST:PORT`, `HOST` or `:PORT`: the UDP address given to clients, behind NAT or a relay. */
  announce?: string;
  /** The path of a PEM chain. With `key` it turns on HTTPS. */
  cert?: string;
  /** The path of the certificate's PEM key. */
  key?: string;
  /** What serves WebTransport. The default is Weir's own engine; where that cannot start, the other carriers serve. */
  engine?: EngineName;
  /** `false` is short for `{ carrier: false }`. */
  webrtc?: WebRtcOptions | false;
}

export interface EdgeOptions extends NetworkOptions {
  /** For HTTP on TCP and WebTransport on UDP. 0 picks one that is free for both. */
  port: number;
  /** With it, the workers share the port (SO_REUSEPORT, so Linux only) and the self-made certificate. */
  worker?: Worker;
  /** By default, one of its own. */
  scheduler?: Scheduler;
  proxies?: Proxies;
  log: Logger;
}

export interface EdgeHandlers {
  admit: Admit;
  /** Why a new viewer need not dial, if so. */
  refuseViewer?(): WeirError | undefined;
  /** Asked first about every HTTP request. */
  refuseRequest?(request: IncomingMessage): WeirError | undefined;
  /** Every HTTP request but the carriers' own. */
  onRequest: HttpHandler;
}

export interface Edge {
  /** The origin to open in a browser, with no closing slash. */
  readonly url: string;
  /** TCP and UDP. */
  readonly port: number;
  /** Whether a host name or address is ours, by the options, the interfaces or the certificate. */
  isOwnHost(host: string): boolean;
  /** How many sockets and ports are held by clients that have not been let in. */
  pending(): { http: number; webrtc: number };
  /** Closes every carrier, giving last control messages a moment to leave. No handle stays. */
  close(): Promise<void>;
}
