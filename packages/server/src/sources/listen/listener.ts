import { lookup } from "node:dns/promises";
import { unescape as percentDecode } from "node:querystring";
import { messageOf, WeirError } from "@weir/session";
import { isLoopback, unbracketed } from "../../net/addresses.ts";
import type { RawInput } from "../encode/encoded-source.ts";
import type { LadderOptions } from "../encode/ladder.ts";
import { listenRtmp } from "./rtmp-listener.ts";
import { listenSrt, SRT_PARAMETERS } from "./srt-listener.ts";
import { Stage } from "./stage.ts";

const RTMP_PORT = 1935;

const BIND_ERRORS: Record<string, string> = {
  EADDRINUSE: "the port is in use",
  EACCES: "permission to use the port is denied",
  EADDRNOTAVAIL: "that is not an address of this machine",
  ENOTFOUND: "the host name is unknown",
};

/** Listens at an rtmp:// or srt:// URL for an encoder such as OBS. */
export async function openListener(url: URL, options: LadderOptions): Promise<RawInput> {
  const isRtmp = url.protocol === "rtmp:";
  const label = `${url.protocol}//${url.host}`;
  try {
    const port = url.port === "" && isRtmp ? RTMP_PORT : Number(url.port);
    if (!port) throw new Error("the URL needs a port");
    // A stream ID may start with "#", and a passphrase may hold a "+".
    const tail = url.search + url.hash;
    const parameters = new URLSearchParams(tail.replaceAll("+", "%2B"));
    if (!isRtmp) checkSrtParameters(parameters);
    const key = isRtmp
      ? percentDecode(url.pathname.split("/").slice(2).join("/"))
      : parameters.get("streamid");
    const { address: host } = await lookup(unbracketed(url.hostname), { order: "ipv4first" });
    const endpoint = { label, host, port, loopback: isLoopback(host), key: key || undefined };
    const stage = new Stage(endpoint, options);
    const stop = await (isRtmp ? listenRtmp(endpoint, stage) : listenSrt(endpoint, stage, parameters));
    return {
      play: (encoder, signal, sink) => stage.play(encoder, signal, sink),
      close: async () => void (await Promise.all([stop(), stage.close()])),
    };
  } catch (cause) {
    const reason = BIND_ERRORS[(cause as NodeJS.ErrnoException).code ?? ""] ?? messageOf(cause);
    throw new WeirError("network", `cannot listen on ${label}: ${reason}`);
  }
}

function checkSrtParameters(parameters: URLSearchParams): void {
  const known = ["mode", "streamid", ...SRT_PARAMETERS];
  for (const [name, value] of parameters) {
    if (!known.includes(name)) throw new Error(`the URL may set only ${known.join(", ")}`);
    if (name === "mode" && value !== "listener") throw new Error("the only mode is listener");
    if (name === "passphrase" && (value.length < 10 || value.length > 79)) {
      throw new Error("a passphrase has 10 to 79 characters");
    }
    if (/latency|pbkeylen/.test(name) && !/^\d+$/.test(value))
      throw new Error(`${name} must be a whole number`);
  }
}
