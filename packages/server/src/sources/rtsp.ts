import { unescape as percentDecode } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, WeirError } from "@weir/session";
import { FfmpegDecoder, type FfmpegInput, LIVE_THREADS } from "./decode/ffmpeg-decoder.ts";
import { relayLive } from "./decode/relay.ts";
import type { Codecs } from "./encode/codecs.ts";
import type { RawInput } from "./encode/encoded-source.ts";
import type { LadderOptions } from "./encode/ladder.ts";

const SILENCE_MICROS = 5_000_000;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 4000;

/** Pulls from a camera. The first attempt must succeed; after that it reconnects for ever. */
export async function openRtsp(url: URL, codecs: Codecs, options: LadderOptions): Promise<RawInput> {
  // Some cameras take their password in the path or the query, so neither is ever shown.
  const label = `${url.protocol}//${url.host}`;
  const input: FfmpegInput = {
    url: url.href,
    protocols: "tcp,tls,rtp,udp",
    flags: ["-f", "rtsp", "-rtsp_flags", "prefer_tcp", "-timeout", `${SILENCE_MICROS}`, ...LIVE_THREADS],
    secrets: [url.password, percentDecode(url.password)],
  };
  let decoder = new FfmpegDecoder(input, options);
  const first = await decoder.open(codecs).catch((cause) => {
    throw new WeirError("network", `cannot play ${label}: ${messageOf(cause)}`);
  });

  return {
    async play(encoder, signal, { log }): Promise<void> {
      let opening = Promise.resolve(first);
      for (let retryMs = FIRST_RETRY_MS; ; retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS)) {
        let cause = "the stream ended";
        try {
          const decoding = await opening;
          log?.info({ input: label }, "input connected");
          retryMs = FIRST_RETRY_MS;
          await relayLive(decoding, encoder);
        } catch (error) {
          cause = messageOf(error);
        }
        await decoder.close();
        signal.throwIfAborted();
        if (retryMs === FIRST_RETRY_MS) log?.warn({ input: label, cause }, "input lost; reconnecting");
        await sleep(retryMs, undefined, { signal });
        decoder = new FfmpegDecoder(input, options);
        opening = decoder.open(codecs);
      }
    },
    close: () => decoder.close(),
  };
}
