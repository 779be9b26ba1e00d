import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, WeirError } from "@weir/session";
import { FfmpegDecoder, LIVE_THREADS, SELF_CONTAINED } from "./decode/ffmpeg-decoder.ts";
import { playRecording } from "./decode/play.ts";
import type { Codecs } from "./encode/codecs.ts";
import type { RawInput } from "./encode/encoded-source.ts";
import type { LadderOptions } from "./encode/ladder.ts";

/** Opening waits this long to report a bad input. A slow producer does not hold up the server beyond it. */
const OPEN_WAIT_MS = 1500;

export async function openStdin(codecs: Codecs, options: LadderOptions): Promise<RawInput> {
  const fail = (cause: unknown): never => {
    throw new WeirError("unsupported", `cannot play standard input: ${messageOf(cause)}`, { cause });
  };
  if (process.stdin.isTTY) fail("it is a terminal; pipe video or sound into it");
  const flags = [...SELF_CONTAINED, ...LIVE_THREADS, "-analyzeduration", "500000"];
  const decoder = new FfmpegDecoder({ url: "pipe:0", protocols: "pipe", flags }, options);
  process.stdin.pipe(decoder.stdin);
  const close = (): Promise<void> => {
    process.stdin.destroy();
    return decoder.close();
  };
  const opening = decoder.open(codecs).catch((error) => close().then(() => fail(error)));
  await Promise.race([opening, sleep(OPEN_WAIT_MS, undefined, { ref: false })]);
  return {
    play: async (encoder, signal) => playRecording(await opening, encoder, signal).catch(fail),
    close,
  };
}
