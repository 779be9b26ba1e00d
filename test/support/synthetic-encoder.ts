import type { Catalog } from "@weir/media";
import type { PushBroadcast } from "@weir/server";

const VIDEO_INTERVAL_MS = 1000 / 30;
const AUDIO_INTERVAL_MS = 20;
const AUDIO_BITRATE = 64_000;
/** A keyframe is this many times the size of another frame. */
const KEYFRAME_WEIGHT = 4;

export interface SyntheticOptions {
  /** Bits per second, video and audio together. */
  readonly bitrate: number;
  /** Frames from one keyframe to the next. By default they come only on request. */
  readonly keyframeEvery?: number;
  /** Default true. */
  readonly audio?: boolean;
}

type Sink = Pick<PushBroadcast, "setCatalog" | "pushVideo" | "pushAudio">;

/** Frames with the sizes and timing of 30 fps video and Opus, at no cost. Each starts with its index. */
export class SyntheticEncoder {
  keyframes = 0;
  readonly #sink: Sink;
  readonly #keyframeEvery: number;
  readonly #frameSize: number;
  readonly #start = performance.now();
  #videoIndex = 0;
  #audioIndex: number;
  #keyframeWanted = true;
  #timer: NodeJS.Timeout;

  constructor(sink: Sink, { bitrate, keyframeEvery = Infinity, audio = true }: SyntheticOptions) {
    const video = {
      codec: "avc1.42e01f",
      width: 640,
      height: 360,
      bitrate: bitrate - (audio ? AUDIO_BITRATE : 0),
    };
    const catalog: Catalog = {
      video: [video],
      audio: audio ? { codec: "opus", sampleRate: 48_000, channels: 2, bitrate: AUDIO_BITRATE } : undefined,
    };
    this.#sink = sink;
    this.#audioIndex = audio ? 0 : Infinity;
    this.#keyframeEvery = keyframeEvery;
    this.#frameSize =
      (video.bitrate * VIDEO_INTERVAL_MS) / 8000 / (1 + (KEYFRAME_WEIGHT - 1) / keyframeEvery);
    sink.setCatalog(catalog);
    this.#timer = setTimeout(() => this.#tick());
  }

  /** Feeds `broadcast`, and heeds its requests, until it ends or `stop` is called. */
  static feeding(broadcast: PushBroadcast, options: SyntheticOptions): SyntheticEncoder {
    const encoder = new SyntheticEncoder(broadcast, options);
    broadcast.on("keyframe", () => encoder.requestKeyframe()).on("end", () => encoder.stop());
    return encoder;
  }

  requestKeyframe(): void {
    this.#keyframeWanted = true;
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  /** A frame is stamped with when it was due, so a busy process shows as delay. */
  #tick(): void {
    const videoAt = (): number => this.#start + this.#videoIndex * VIDEO_INTERVAL_MS;
    const audioAt = (): number => this.#start + this.#audioIndex * AUDIO_INTERVAL_MS;
    for (; videoAt() <= performance.now(); this.#videoIndex++) {
      const key = this.#keyframeWanted || this.#videoIndex % this.#keyframeEvery === 0;
      const data = Buffer.alloc(Math.round(this.#frameSize * (key ? KEYFRAME_WEIGHT : 1)), this.#videoIndex);
      data.writeUInt32BE(this.#videoIndex);
      this.#keyframeWanted = false;
      this.keyframes += Number(key);
      this.#sink.pushVideo({ timestamp: videoAt() * 1000, key, data });
    }
    for (; audioAt() <= performance.now(); this.#audioIndex++) {
      const data = Buffer.alloc((AUDIO_BITRATE * AUDIO_INTERVAL_MS) / 8000);
      this.#sink.pushAudio({ timestamp: audioAt() * 1000, data });
    }
    this.#timer = setTimeout(
      () => this.#tick(),
      Math.max(0, Math.ceil(Math.min(videoAt(), audioAt()) - performance.now())),
    );
  }
}
