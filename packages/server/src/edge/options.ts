import type { IncomingMessage, ServerResponse } from "node:http";
import type { Carrier, WeirError } from "@weir/session";

type LogMethod = (fields: object, message: string) => void;

export interface EdgeLog {
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
}

export interface EdgeOptions {
  /** An address or name to bind. By default 127.0.0.1 and, where it exists, ::1. */
  host?: string;
  /** For HTTP on TCP and WebTransport on UDP. 0 picks one that is free for both. */
  port: number;
  /** `HOST:PORT`, `HOST` or `:PORT`: the UDP address given to clients, behind NAT or a relay. */
  announce?: string;
  /** The path of a PEM chain. With `key` it turns on HTTPS and the websocket carrier. */
  cert?: string;
  /** The path of the certificate's PEM key. */
  key?: string;
  engine?: "default" | "fails";
  /** `false` turns the carrier off. */
  webrtc?: WebRtcOptions | false;
  /**
   * A directory common to the worker processes of one server. With it they share the port
   * (SO_REUSEPORT, so Linux only) and the self-made certificate. Its maker removes it.
   */
  sharedDirectory?: string;
  log: EdgeLog;
}

export interface WebRtcOptions {
  /** The first and last UDP port to use; each peer takes one. By default any. */
  ports?: readonly [number, number];
  /** The IP address given to clients. By default the host of `announce`, or the addresses bound. */
  address?: string;
}

export interface Peer {
  /** An IP address. IPv4 is always written as IPv4. */
  readonly address: string;
  /** The page's origin, as the browser states it. Other programs may give none. */
  readonly origin: string | undefined;
}

export interface EdgeHandlers {
  /** Asked once for each attempt, before anything costly is set up. The client is told the error. */
  admit(peer: Peer): WeirError | undefined;
  onCarrier(carrier: Carrier, peer: Peer): void;
  /** Every HTTP request but the carriers' own. */
  onRequest(request: IncomingMessage, response: ServerResponse): void;
}

export interface Edge {
  /** The origin to open in a browser, with no closing slash. */
  readonly url: string;
  /** TCP and UDP. */
  readonly port: number;
  /** Whether only this machine can connect. */
  readonly loopback: boolean;
  /** Closes every carrier, giving last control messages a moment to leave. No handle stays. */
  close(): Promise<void>;
}
