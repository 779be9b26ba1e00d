import { createHash, timingSafeEqual } from "node:crypto";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { unescape as percentDecode } from "node:querystring";
import { isLoopback, unbracketed } from "@weir/carrier";
import { messageOf, WeirError } from "@weir/session";
import type { SourceOptions } from "../options.ts";
import { isPipelineInstalled, PipelineProcess } from "../process/pipeline-process.ts";
import type { Input, PipelineOutlet } from "../process/pipeline-source.ts";
import { listenError } from "./bind.ts";
import { attend, type Caller, type CallerGate } from "./caller-gate.ts";
import { listenRtmp } from "./rtmp-listener.ts";
import { listenSrt, SRT_PARAMETERS } from "./srt-listener.ts";

const RTMP_PORT = 1935;

/** Listens at an rtmp:// or srt:// URL for one encoder at a time, such as OBS. */
export async function openListener(text: string, options: SourceOptions): Promise<Input> {
  const url = URL.parse(text);
  if (!url?.hostname) {
    throw new WeirError(
      "unsupported",
      `the ${text.split(":")[0]?.toLowerCase()}:// URL needs a valid host and port`,
    );
  }
  const isRtmp = url.protocol === "rtmp:";
  const label = `${url.protocol}//${url.host}`;
  try {
    if (!isPipelineInstalled()) throw new Error("the node-av package is missing");
    const port = url.port === "" && isRtmp ? RTMP_PORT : Number(url.port);
    if (!port) throw new Error("the URL needs a port");
    // A stream ID may start with "#", and a passphrase may hold a "+".
    const parameters = new URLSearchParams((url.search + url.hash).replaceAll("+", "%2B"));
    if (!isRtmp) checkSrtParameters(parameters);
    const keys = isRtmp ? rtmpKeys(text) : parameters.getAll("streamid").filter(Boolean).slice(0, 1);
    const { address: host } = await lookup(unbracketed(url.hostname), { order: "ipv4first" });
    const gate = new SoleDoor({ label, keys, loopback: isLoopback(host) }, options);
    const close = await (isRtmp
      ? listenRtmp({ host, port }, gate)
      : listenSrt({ host, port }, gate, parameters));
    return { play: (outlet) => gate.play(outlet), close };
  } catch (cause) {
    throw listenError(label, cause);
  }
}

/** All that was typed after the application's name, a query too: as it is, and percent-decoded. */
function rtmpKeys(text: string): string[] {
  const [, afterApp, query] =
    /^\w+:\/\/[^/?#]*(?:\/[^/?#]*\/(.*)|(?:\/[^/?#]*)?([?#].*))?$/s.exec(text) ?? [];
  if (query) throw new Error("a key goes after the application's name, as in /live/KEY");
  return afterApp ? [afterApp, percentDecode(afterApp)] : [];
}

interface Terms {
  readonly label: string;
  /** The forms of the key in the listener's URL. None if it has none. */
  readonly keys: readonly string[];
  readonly loopback: boolean;
}

/** A publisher takes over from the one before, which is most often itself on a connection that died unnoticed. */
class SoleDoor implements CallerGate {
  readonly #terms: Terms;
  readonly #options: SourceOptions;
  readonly #started = Promise.withResolvers<PipelineOutlet>();
  #outlet: PipelineOutlet | undefined;

  constructor(terms: Terms, options: SourceOptions) {
    this.#terms = terms;
    this.#options = options;
  }

  async play(outlet: PipelineOutlet): Promise<void> {
    this.#outlet = outlet;
    this.#started.resolve(outlet);
    outlet.sink.log?.info({ input: this.#terms.label }, "waiting for a publisher");
    await once(outlet.signal, "abort");
  }

  async admit({ key, address }: Caller, input: Parameters<CallerGate["admit"]>[1]): Promise<PipelineProcess> {
    const { sink, play } = await this.#started.promise;
    const { label, keys, loopback } = this.#terms;
    if (keys.length > 0 && !keys.some((one) => timingSafeEqual(digest(key ?? ""), digest(one)))) {
      throw new Error("wrong stream key");
    }
    const trusted = loopback || keys.length > 0;
    if (!sink.authorize && !trusted) throw new Error("publishing is closed");
    let pipeline: PipelineProcess | undefined;
    await sink.authorize?.({ key, address, trusted, dismiss: () => void pipeline?.kill() }).catch((error) => {
      // An application's own check might quote the key.
      throw new Error(key ? messageOf(error).replaceAll(key, "***") : messageOf(error));
    });
    pipeline = new PipelineProcess({ input: await input(), options: this.#options, trusted: false });
    void attend(sink.log, { input: label, address }, play(pipeline));
    return pipeline;
  }

  onRefusal(address: string, cause: string): void {
    this.#outlet?.sink.log?.warn({ input: this.#terms.label, address, cause }, "publisher refused");
  }
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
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
