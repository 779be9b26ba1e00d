import { Server as NetServer } from "node:net";
import { CONGESTIONS, type Congestion } from "@weir/media";
import { checkOptionNames } from "@weir/session";
import { checkSourceOptions, type SourceOptions } from "@weir/sources";
import * as v from "valibot";
import type { AccessOptions } from "./access/access.ts";
import { ACTIONS } from "./access/token.ts";
import { MAX_PAST_MS } from "./cluster/directory.ts";
import { MAX_WORKERS } from "./cluster/supervisor.ts";
import type { NetworkOptions } from "./edge/options.ts";
import type { RequestHandler } from "./http/routes.ts";
import type { Limits } from "./limits.ts";
import { LOG_LEVELS, type Logger, type LogLevel } from "./log.ts";
import type { RecordOptions } from "./recording/types.ts";

export const DEFAULT_PORT = 4433;

export interface ServerOptions extends AccessOptions, NetworkOptions {
  /** For HTTP on TCP and WebTransport on UDP. Default 4433; 0 picks a free one. */
  port?: number;
  /** The pages that may connect, such as `https://example.com`. By default any, though without a token only local ones may publish, or use a server on loopback that has no access rules. */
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
  /**
   * Processes that share the port, on Linux. Each runs this same program. In the first process `createServer` only
   * looks after them, and does not return. Default 1.
   */
  workers?: number;
  /** The NATS server through which to share broadcasts and rooms. Separate several with commas. */
  nats?: string;
  /** A directory in which to write each connection's DCCP packets. */
  pcap?: string;
  /** The `delayMs` that every broadcast starts with. Default 0. */
  delayMs?: number;
  /** The `rewindMs` that every broadcast starts with. Default 0. */
  rewindMs?: number;
  /** A directory in which to record every broadcast that is published to this server. */
  record?: string | RecordOptions;
  /** Serves every broadcast as HLS too, at `/hls/NAME/index.m3u8`. */
  hls?: boolean;
  /** Turns on the JSON API, behind this bearer token. */
  apiToken?: string;
  /** A URL that is told of the events of broadcasts, viewers and recordings. */
  webhook?: string;
  /** Signs the webhook's posts, as Standard Webhooks has it: 24 bytes or more in base64, with or without `whsec_` before them. */
  webhookSecret?: string;
  /** With it, /metrics asks for this bearer token. Without it, /metrics answers this machine alone. */
  metricsToken?: string;
  /** A level, for JSON lines on standard error, or a logger of your own. Default "warn". */
  log?: LogLevel | Logger;
  /** Your own pages and routes on the server's port. */
  onRequest?: RequestHandler;
}

const text = v.optional(v.pipe(v.string("must be a string"), v.regex(/\S/, "must not be empty")));
const texts = v.optional(v.array(v.string("must be a list of strings"), "must be a list of strings"));
const badPort = "must be a port, from 1 to 65535";
const port = v.optional(
  v.pipe(v.number(badPort), v.integer(badPort), v.minValue(1, badPort), v.maxValue(65_535, badPort)),
);
const badCount = `must be a whole number from 1 to ${MAX_WORKERS}`;
const badSpan = `must be a number from 0 to ${MAX_PAST_MS}`;
const span = v.optional(v.pipe(v.number(badSpan), v.minValue(0, badSpan), v.maxValue(MAX_PAST_MS, badSpan)));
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
  workers: v.optional(
    v.pipe(
      v.number(badCount),
      v.integer(badCount),
      v.minValue(1, badCount),
      v.maxValue(MAX_WORKERS, badCount),
    ),
  ),
  nats: text,
  pcap: text,
  delayMs: span,
  rewindMs: span,
  record: later,
  hls: v.optional(v.boolean("must be true or false")),
  apiToken: text,
  webhook: text,
  webhookSecret: text,
  httpServer: v.optional(v.instance(NetServer, "must be an http.Server or an https.Server")),
  metricsToken: text,
  log: v.optional(
    v.union([v.picklist(LOG_LEVELS), v.custom(isLogger)], `must be a logger or ${LOG_LEVELS.join(", ")}`),
  ),
  onRequest: callback,
} satisfies Record<keyof ServerOptions, unknown>;

/** Each of these closes something, so one that is named and undefined, as an unset variable is, would leave it open. */
const GUARDS = ["secret", "authorize", "metricsToken", "webhookSecret"] as const;

/** Options that do nothing without another. */
const NEEDS = { audience: "secret", closeOnExpiry: "secret", webhookSecret: "webhook" } as const;

/** A misspelt `secret` or `origins` would otherwise leave the server open. */
export function checkOptions(options: ServerOptions): void {
  const [issue] = v.safeParse(v.strictObject(ENTRIES, "is not an option"), options).issues ?? [];
  if (issue) throw new TypeError(`${String(issue.path?.[0].key ?? "that")} ${issue.message}`);
  const unset = GUARDS.find((name) => name in options && options[name] === undefined);
  if (unset)
    throw new TypeError(`${unset} is undefined: give it a value, or leave the option out to go without`);
  for (const [name, needed] of Object.entries(NEEDS))
    if (options[name as keyof typeof NEEDS] && options[needed] === undefined)
      throw new TypeError(`${name} needs a ${needed}`);
  const { secret, apiToken, metricsToken, webhookSecret, webrtc, encoding } = options;
  const secrets = [secret, apiToken, metricsToken].filter((one) => one !== undefined);
  if (webhookSecret !== undefined && secrets.includes(webhookSecret))
    throw new TypeError(
      "webhookSecret must differ from the other secrets, since the webhook's receiver holds it",
    );
  if (encoding && !("rtmp" in options || "srt" in options))
    throw new TypeError("encoding needs rtmp or srt; a source of your own takes its own options");
  if (options.httpServer && (options.workers ?? 1) > 1)
    throw new TypeError("workers cannot share an httpServer; give your routes to onRequest");
  if (webrtc !== false) checkOptionNames("webrtc", webrtc, ["ports", "address", "carrier"]);
  checkOptionNames("encoding", encoding, ["renditions", "maxHeight", "maxFps", "encoder", "copy"]);
  checkSourceOptions(encoding ?? {});
}
