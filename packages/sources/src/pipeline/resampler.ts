import { AV_CHANNEL_ORDER_NATIVE } from "node-av/constants";
import type { Frame } from "node-av/lib";
import { SAMPLE_RATE } from "../opus.ts";
import { stampOf, toStamp } from "./av.ts";
import { FilterChain } from "./filter.ts";

export const CHANNELS = 2;

/** Turns audio of any rate and layout, which may change, into interleaved stereo at 48 kHz. */
export class Resampler {
  readonly #chain = new FilterChain();
  #next = 0;

  /** Frees `frame`. */
  convert(frame: Frame): { samples: Float32Array; timestamp: number }[] {
    const { sampleRate, format, nbSamples, channelLayout: layout } = frame;
    const timestamp = stampOf(frame.pts) ?? stampOf(frame.bestEffortTimestamp) ?? this.#next;
    this.#next = timestamp + (1e6 * nbSamples) / sampleRate;
    frame.pts = toStamp(timestamp);
    const channels =
      layout.order === AV_CHANNEL_ORDER_NATIVE
        ? `channel_layout=0x${layout.mask.toString(16)}`
        : `channels=${layout.nbChannels}`;
    const filters = [
      `abuffer=time_base=1/1000000:sample_rate=${sampleRate}:sample_fmt=${format}:${channels}`,
      `aresample=${SAMPLE_RATE}:rematrix_maxval=1`,
      "aformat=sample_fmts=flt:channel_layouts=stereo",
      "abuffersink",
    ];
    return this.#chain.run(filters, frame).map((converted) => {
      const samples = new Float32Array(CHANNELS * converted.nbSamples);
      converted.data?.[0]?.copy(new Uint8Array(samples.buffer));
      const audio = { samples, timestamp: (1e6 * Number(converted.pts)) / SAMPLE_RATE };
      converted.free();
      return audio;
    });
  }

  free(): void {
    this.#chain.free();
  }
}
