import type { Writable } from "node:stream";
import { type Codecs, i420Frame } from "../encode/codecs.ts";
import { type LadderOptions, MAX_FRAMERATE, pixelBudget, REGULAR_FRAMERATES } from "../encode/ladder.ts";
import { SAMPLE_RATE } from "../encode/sound-encoder.ts";
import { StreamParser } from "../stream-parser.ts";
import { CHANNELS, type Decoding, type RawPacket, SoundClock } from "./decoding.ts";
import { FfmpegProcess } from "./ffmpeg-process.ts";
import { type MatroskaBlock, parseMatroska } from "./matroska.ts";

export interface FfmpegInput {
  readonly url: string;
  /** The only protocols that ffmpeg may open. */
  readonly protocols: string;
  readonly flags: readonly string[];
  readonly secrets?: readonly string[];
}

/** Containers that hold their own media. Playlists, which name other files and URLs, are left out. */
export const SELF_CONTAINED = [
  "-format_whitelist",
  "mov,matroska,mpegts,mpeg,mpegvideo,avi,flv,asf,mxf,nut,ogg,ivf,dv,gif,h264,hevc,yuv4mpegpipe," +
    "wav,w64,aiff,caf,mp3,aac,ac3,eac3,dts,flac,amr,wv,ape",
];

/** Each decoding thread delays a live picture by a frame. */
export const LIVE_THREADS = ["-threads", "3"];

/** Has ffmpeg decode an input to upright I420 and stereo samples. It starts at once. */
export class FfmpegDecoder {
  readonly #process: FfmpegProcess;

  constructor({ url, protocols, flags, secrets = [] }: FfmpegInput, options: LadderOptions) {
    const input = ["-protocol_whitelist", protocols, ...flags, "-i", url];
    this.#process = new FfmpegProcess(
      ["-nostdin", "-v", "error", ...input, ...outputFlags(options)],
      secrets,
    );
  }

  get stdin(): Writable {
    return this.#process.stdin;
  }

  /** Resolves with the first decoded packet. Rejects with the cause if there is none. */
  async open(codecs: Codecs): Promise<Decoding> {
    const blocks = this.#blocks();
    const first = await blocks.next();
    if (first.done) throw new Error(explain(this.#process.complaint ?? "does not contain any stream"));
    const video = first.value.tracks.find((track) => track.isVideo);
    const format = {
      picture: video && { width: video.width, height: video.height, framerate: 1e9 / video.frameNanos },
      channels: first.value.tracks.some((track) => !track.isVideo) ? CHANNELS : undefined,
    };
    return { format, packets: toPackets(codecs, first.value, blocks), close: () => this.close() };
  }

  close(): Promise<void> {
    return this.#process.kill();
  }

  async *#blocks(): AsyncGenerator<MatroskaBlock, void> {
    const blocks: MatroskaBlock[] = [];
    const parser = new StreamParser(parseMatroska((block) => blocks.push(block)));
    for await (const bytes of this.#process.stdout) {
      parser.push(bytes);
      if (blocks.length > 0) yield* blocks.splice(0);
    }
    const failure = await this.#process.exited;
    if (failure) throw new Error(explain(failure));
  }
}

async function* toPackets(
  codecs: Codecs,
  first: MatroskaBlock,
  rest: AsyncIterable<MatroskaBlock>,
): AsyncGenerator<RawPacket> {
  const clock = new SoundClock();
  const toPacket = ({ track, timestamp, data }: MatroskaBlock): RawPacket =>
    track.isVideo
      ? { kind: "picture", timestamp, picture: () => i420Frame(codecs, data, track.width, track.height) }
      : clock.stamp(new Float32Array(new Uint8Array(data).buffer), timestamp);
  yield toPacket(first);
  for await (const block of rest) yield toPacket(block);
}

function outputFlags(options: LadderOptions): string[] {
  const rate = `if(between(source_fps,${REGULAR_FRAMERATES.join()}),source_fps/ceil(source_fps/${MAX_FRAMERATE}),30)`;
  const side = (length: string): string =>
    `max(16,2*round(${length}*min(1,sqrt(${pixelBudget(options)}/(iw*sar*ih)))/2))`;
  const filters = [
    "yadif=deint=interlaced",
    `fps='${rate}'`,
    // Browsers take H.264 that names no colours to be BT.709 in limited range.
    `scale=w='${side("iw*sar")}':h='${side("ih")}':out_color_matrix=bt709:out_range=tv`,
  ];
  return [
    // The capital V passes over cover art.
    ...["-map", "0:V:0?", "-vf", filters.join(), "-c:v", "rawvideo", "-pix_fmt", "yuv420p", "-threads", "1"],
    ...["-map", "0:a:0?", "-af", "aresample=rematrix_maxval=1", "-c:a", "pcm_f32le"],
    ...["-ar", `${SAMPLE_RATE}`, "-ac", `${CHANNELS}`],
    ...[
      "-map_metadata",
      "-1",
      "-map_chapters",
      "-1",
      "-max_interleave_delta",
      "500000",
      "-flush_packets",
      "1",
    ],
    ...["-f", "matroska", "-live", "1", "-write_crc32", "0", "-cluster_size_limit", "1", "pipe:1"],
  ];
}

function explain(complaint: string): string {
  if (/Format not on whitelist/.test(complaint)) return "it is not in a supported video or sound format";
  if (/does not contain any stream/.test(complaint)) return "it holds neither picture nor sound";
  return /Invalid data found/.test(complaint)
    ? `it is not video or sound, or it is damaged (${complaint})`
    : complaint;
}
