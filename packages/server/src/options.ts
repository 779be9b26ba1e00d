import { Server as NetServer } from "node:net";
import { CONGESTIONS, type Congestion } from "@weir/media";
import { checkSourceOptions, type SourceOptions } from "@weir/sources";
import * as v from "valibot";
import type { AccessOptions } from "./access/access.ts";
import { ACTIONS } from "./access/token.ts";
import type { EdgeOptions } from "./edge/options.ts";
import type { RequestHandler } from "./http/routes.ts";
import type { Limits } from "./limits.ts";
import { LOG_LEVELS, type Logger, type LogLevel } from "./log.ts";

export const DEFAULT_PORT = 4433;

export interface ServerOptions
  extends AccessOptions,
    Pick<EdgeOptions, "host" | "announce" | "cert" | "key" | "engine" | "webrtc" | "httpServer"> {
  /** For HTTP on TCP and WebTransport on UDP. Default 4433; 0 picks a free one. */
  port?: number;
  /** The pages that may connect, such as `https://example.com`. By default any, though only our own may publish without a token. */
  origins?: readonly string[];
  /** The addresses or CIDR ranges of the proxies whose `X-Forwarded-For` is believed. */
  trustedProxies?: readonly string[];
  limits?: Partial<Limits>;
  /** With "strict", video never counts as more than one TCP flow, whatever its loss comes from. Default "adaptive". */
  congestion?: Congestion;
  /** A TCP port on which to take RTMP publishers, each under the name in its stream key. */
  rtmp?: number;
  /** A UDP port on which to take SRT publishers, each under the name in its stream ID. */
  srt?: number;
  /** How those two are encoded. */
  encoding?: SourceOptions;
  /** The NATS server through which to share broadcasts and rooms. Separate several with commas. */
  nats?: string;
  /** A directory in which to write each connection's DCCP packets. */
  pcap?: string;
  /** A directory in which to record every broadcast that is published to this server. */
  record?: string;
  /** Turns on the JSON API, behind this bearer token. The webhook is sent it too. */
  apiToken?: string;
  /** A URL that is told when broadcasts start and end, and viewers join and leave. */
  webhook?: string;
  /** With it, /metrics asks for this bearer token. */
  metricsToken?: string;
  /** A level, for JSON lines on standard error, or a logger of your own. Default "warn". */
  log?: LogLevel | Logger;
  /** Your own pages and routes on the server's port. */
  onRequest?: RequestHandler;
}

const text = v.optional(v.pipe(v.string("must be a string"), v.nonEmpty("must not be empty")));
const texts = v.optional(v.array(v.string("must be a list of strings"), "must be a list of strings"));
const badPort = "must be a port, from 1 to 65535";
const port = v.optional(
  v.pipe(v.number(badPort), v.integer(badPort), v.minValue(1, badPort), v.maxValue(65_535, badPort)),
);
const callback = v.optional(v.function("must be a function"));
/** Checked by the part that uses it. */
const later = v.optional(v.unknown());
const actions = `must be a list of ${ACTIONS.join(", ")}`;
const isLogger = (log: unknown): boolean =>
  ["debug", "info", "warn", "error"].every((level) => typeof Object(log)[level] === "function");

const ENTRIES = {
  host: text,
  port: later,
  announce: text,
  cert: text,
  key: text,
  engine: later,
  webrtc: later,
  secret: text,
  open: v.optional(v.array(v.picklist(ACTIONS, actions), actions)),
  authorize: callback,
  audience: text,
  closeOnExpiry: v.optional(v.boolean("must be true or false")),
  origins: texts,
  trustedProxies: texts,
  limits: later,
  congestion: v.optional(v.picklist(CONGESTIONS, `must be ${CONGESTIONS.join(" or ")}`)),
  rtmp: port,
  srt: port,
  encoding: later,
  nats: text,
  pcap: text,
  record: text,
  apiToken: text,
  webhook: text,
  httpServer: v.optional(v.instance(NetServer, "must be an http.Server or an https.Server")),
  metricsToken: text,
  log: v.optional(
    v.union([v.picklist(LOG_LEVELS), v.custom(isLogger)], `must be a logger or ${LOG_LEVELS.join(", ")}`),
  ),
  onRequest: callback,
} satisfies Record<keyof ServerOptions, unknown>;

/** A misspelt `secret` or `origins` would otherwise leave the server open. */
export function checkOptions(options: ServerOptions): void {
  const [issue] = v.safeParse(v.strictObject(ENTRIES, "is not an option"), options).issues ?? [];
  if (issue) throw new TypeError(`${String(issue.path?.[0].key ?? "that")} ${issue.message}`);
  for (const name of ["audience", "closeOnExpiry"] as const)
    if (options[name] && options.secret === undefined) throw new TypeError(`${name} needs a secret`);
  checkSourceOptions(options.encoding ?? {});
}
