import type { Limits, ServerOptions } from "@weir/server";
import {
  ACTIONS,
  CONGESTIONS,
  DEFAULT_PORT,
  ENGINES,
  LIMITS,
  LOG_LEVELS,
  type LogLevel,
  MAX_PAST_MS,
  MAX_WORKERS,
} from "@weir/server/internal";
import { type Command, InvalidArgumentError, Option } from "commander";
import { integerIn, list, numberIn, repeatable } from "../flags.ts";
import { addRecordFlags, type RecordFlags, recordOptionsOf } from "./record-flags.ts";
import { addSecretFlags, type SecretFlags, secretOf } from "./secret.ts";

export interface ServerFlags
  extends Limits,
    SecretFlags,
    RecordFlags,
    Pick<ServerOptions, "host" | "announce" | "cert" | "key" | "engine" | "open" | "origins">,
    Pick<ServerOptions, "congestion" | "rtmp" | "srt" | "nats" | "pcap" | "metricsToken" | "webhookSecret">,
    Pick<ServerOptions, "audience" | "closeOnExpiry" | "trustedProxies" | "apiToken" | "webhook"> {
  input?: string[];
  inputCa?: string;
  inputFingerprint?: string[];
  onDemand?: boolean;
  name: string;
  renditions?: number;
  maxHeight?: number;
  maxFps?: number;
  encoder?: string;
  copy?: boolean;
  hls?: boolean;
  port: number;
  webrtc: boolean;
  webrtcPorts?: [number, number];
  webrtcAddress?: string;
  workers: number;
  drainMs: number;
  delay?: number;
  rewind?: number;
  logLevel: LogLevel;
}

export function addServerFlags(command: Command, logLevel: LogLevel): Command {
  command
    .optionsGroup("Source:")
    .option(
      "--input <source>",
      "a file, - for standard input, rtmp:// or srt:// to listen on, or rtsp://; repeat it as NAME=SOURCE",
      repeatable((text) => [text]),
    )
    .option("--name <name>", "the name of an input that has none", "live")
    .option("--input-ca <path>", "the PEM certificate that rtsps:// cameras must have, or be signed by")
    .option(
      "--input-fingerprint <sha256>",
      "trust the rtsps:// camera with this certificate; repeat it, or give NAME=SHA256 for one input",
      list,
    )
    .option("--on-demand", "connect to each camera only while it is watched or recorded")
    .option("--rtmp <port>", "take RTMP publishers, each with the key NAME?token=TOKEN", integerIn(1, 65_535))
    .option("--srt <port>", "take SRT publishers, each with that as its stream ID", integerIn(1, 65_535))
    .option("--renditions <n>", "how many sizes to encode (default: all, down to 180p)", integerIn(1, 8))
    .option("--max-height <pixels>", "the height of the largest", integerIn(180, 4320))
    .option("--max-fps <n>", "faster inputs are thinned (default: 60)", numberIn(1, 60))
    .option("--encoder <name>", "a hardware H.264 encoder, such as h264_nvenc (default: libx264)")
    .option("--copy", "pass H.264 that browsers can play through as it is")
    .optionsGroup("Time:")
    .option("--delay <ms>", "hold every broadcast back by this many milliseconds", integerIn(0, MAX_PAST_MS))
    .option("--rewind <ms>", "let viewers go back by this many milliseconds", integerIn(0, MAX_PAST_MS))
    .optionsGroup("Outputs:")
    .option("--hls", "serve every broadcast as HLS too, at /hls/NAME/index.m3u8")
    .optionsGroup("Network:")
    .option("--host <address>", "the address to bind; 0.0.0.0 or :: for all (default: loopback)")
    .option("--port <port>", "TCP for pages and UDP for WebTransport", integerIn(0, 65_535), DEFAULT_PORT)
    .option("--announce <host:port>", "the UDP address given to clients, behind NAT or a relay")
    .option("--cert <path>", "a PEM chain; turns on HTTPS")
    .option("--key <path>", "its PEM key")
    .addOption(new Option("--engine <name>", "the HTTP/3 engine").choices(ENGINES))
    .addOption(
      new Option(
        "--congestion <mode>",
        "strict: never count as more than one TCP flow, even under random loss",
      ).choices(CONGESTIONS),
    )
    .option("--webrtc-ports <first-last>", "the UDP ports for WebRTC, WHIP and WHEP, one a peer", portRange)
    .option("--webrtc-address <ip>", "the address given to WebRTC, WHIP and WHEP peers")
    .option("--no-webrtc", "turn the webrtc carrier off; WHIP and WHEP stay on")
    .optionsGroup("Access:");
  addSecretFlags(command)
    .option("--open <actions>", `what needs no token: any of ${ACTIONS.join(",")}`, repeatable(actions))
    .option(
      "--origins <origins>",
      "the pages that may connect, with commas (default: any, but only local ones on loopback with no secret or --open)",
      list,
    )
    .option("--audience <text>", "what a token must have in its aud claim")
    .option("--close-on-expiry", "end a watch, publication or membership when its token expires")
    .option("--trusted-proxies <ranges>", "the addresses or ranges whose X-Forwarded-For is believed", list)
    .optionsGroup("Operation:")
    .option("--workers <n>", "processes that share the port (Linux)", integerIn(1, MAX_WORKERS), 1)
    .option("--nats <url>", "join other servers through NATS")
    .option("--drain-ms <n>", "time over which SIGTERM sends clients away", integerIn(0, 3_600_000), 1000)
    .option(
      "--metrics-token <text>",
      "a bearer token for /metrics, which otherwise answers this machine alone",
    )
    .option("--api-token <text>", "turn on the status page and the JSON API, behind this bearer token")
    .option("--webhook <url>", "post there when broadcasts start and end, and viewers join and leave")
    .option("--webhook-secret <base64>", "signs those posts, as Standard Webhooks has it")
    .option("--pcap <directory>", "write each connection's DCCP packets there")
    .addOption(
      new Option("--log-level <level>", "for JSON lines on stderr").choices(LOG_LEVELS).default(logLevel),
    );
  addRecordFlags(command).optionsGroup("Limits:");
  for (const [name, { about, min, max, default: initial }] of Object.entries(LIMITS)) {
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    command.option(`--${flag} <n>`, about, numberIn(min, max), initial);
  }
  return command.optionsGroup("Options:");
}

export function encodingOf({
  renditions,
  maxHeight,
  maxFps,
  encoder,
  copy,
}: ServerFlags): ServerOptions["encoding"] {
  return { renditions, maxHeight, maxFps, encoder, copy };
}

export async function serverOptionsOf(flags: ServerFlags): Promise<ServerOptions> {
  const { host, port, announce, cert, key, engine, open, origins, nats, pcap, metricsToken } = flags;
  const limits = Object.fromEntries(Object.keys(LIMITS).map((name) => [name, flags[name as keyof Limits]]));
  const webrtc = { carrier: flags.webrtc, ports: flags.webrtcPorts, address: flags.webrtcAddress };
  const options: ServerOptions = {
    host,
    port,
    announce,
    cert,
    key,
    engine,
    congestion: flags.congestion,
    rtmp: flags.rtmp,
    srt: flags.srt,
    encoding: flags.rtmp || flags.srt ? encodingOf(flags) : undefined,
    webrtc,
    secret: await secretOf(flags),
    open,
    origins,
    delayMs: flags.delay,
    rewindMs: flags.rewind,
    record: recordOptionsOf(flags),
    hls: flags.hls,
    apiToken: flags.apiToken,
    webhook: flags.webhook,
    webhookSecret: flags.webhookSecret,
    audience: flags.audience,
    closeOnExpiry: flags.closeOnExpiry,
    trustedProxies: flags.trustedProxies,
    limits,
    nats,
    pcap,
    metricsToken,
  };
  // The server takes a secret that is named and undefined for a mistake.
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function portRange(text: string): [number, number] {
  const [first = 0, last = 0] = /^(\d+)-(\d+)$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (first >= 1 && first <= last && last <= 65_535) return [first, last];
  throw new InvalidArgumentError("It must be a range of ports, such as 50000-50100.");
}

function actions(text: string): string[] {
  const given = list(text);
  if (given.every((action) => ACTIONS.some((known) => known === action))) return given;
  throw new InvalidArgumentError(`It must be a list of ${ACTIONS.join(", ")}.`);
}
