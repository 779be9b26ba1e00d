import { availableParallelism } from "node:os";
import {
  AV_CODEC_ID_H264,
  AV_PICTURE_TYPE_I,
  AV_PICTURE_TYPE_NONE,
  AV_PIX_FMT_YUV420P,
  AVCOL_PRI_BT709,
  AVCOL_RANGE_MPEG,
  AVCOL_TRC_BT709,
  type AVColorSpace,
  type FFEncoderCodec,
} from "node-av/constants";
import { Codec, CodecContext, type Frame, Rational } from "node-av/lib";
import { joinAnnexB, NAL, nalType, splitAnnexB } from "../h264.ts";
import type { Rung } from "../ladder.ts";
import { activity } from "./activity.ts";
import { check, newPacket, setOptions } from "./av.ts";

export const SOFTWARE = "libx264";
/** What the encoder is told. The true rate may vary, so it is given its bits a frame at this one. */
const NOMINAL_FPS = 30;
/** The size of the rate buffer in average frames, which bounds a keyframe. */
const BUFFER_FRAMES = 5;
/** A slice for each thread costs bits, so small pictures get one. */
const PIXELS_PER_THREAD = 640 * 480;

/** Each one's options for no lag, and keyframes on request. Those with `retunes` can change rate as they run. */
const KNOWN: Record<string, { options: Record<string, string | number>; retunes?: boolean }> = {
  libx264: {
    // A high quality, capped by the rate buffer. An average bitrate would take two seconds to follow a rise.
    options: {
      preset: "veryfast",
      tune: "zerolatency",
      "forced-idr": 1,
      sc_threshold: 0,
      crf: 14,
    },
    retunes: true,
  },
  h264_nvenc: {
    options: { tune: "ull", rc: "cbr", zerolatency: 1, delay: 0, "forced-idr": 1 },
    retunes: true,
  },
  h264_qsv: { options: { async_depth: 1, forced_idr: 1 }, retunes: true },
  h264_amf: { options: { usage: "ultralowlatency", rc: "cbr", forced_idr: 1 } },
  h264_videotoolbox: { options: { realtime: 1 } },
};

export interface H264Settings {
  readonly name: string;
  readonly rung: Rung;
  readonly matrix: AVColorSpace;
  readonly keyframeEvery: number;
  readonly bitsPerFrame: number;
}

/** One open H.264 encoder, with no B-frames. Its first frame is a keyframe. */
export class H264Encoder {
  readonly settings: H264Settings;
  readonly #context = new CodecContext();
  /** Of the pictures in the encoder, oldest first. */
  readonly #timestamps: number[] = [];
  #bitsPerFrame = 0;
  #count = 0n;

  /** Throws if it cannot start. */
  constructor(settings: H264Settings) {
    const { name, rung, matrix, keyframeEvery, bitsPerFrame } = settings;
    const { width, height } = rung;
    const codec = Codec.findEncoderByName(name as FFEncoderCodec);
    if (codec?.id !== AV_CODEC_ID_H264) throw new Error(`there is no H.264 encoder named ${name}`);
    const context = this.#context;
    this.settings = settings;
    context.allocContext3(codec);
    Object.assign(context, {
      ...{ width, height, pixelFormat: AV_PIX_FMT_YUV420P, gopSize: keyframeEvery, maxBFrames: 0 },
      ...{ timeBase: new Rational(1, NOMINAL_FPS), framerate: new Rational(NOMINAL_FPS, 1) },
      ...{
        colorSpace: matrix,
        colorRange: AVCOL_RANGE_MPEG,
        colorPrimaries: AVCOL_PRI_BT709,
        colorTrc: AVCOL_TRC_BT709,
      },
      level: Number.parseInt(rung.codec.slice(-2), 16),
      threadCount:
        Math.min(4, availableParallelism() - 1, Math.ceil((width * height) / PIXELS_PER_THREAD)) || 1,
    });
    this.#setRate(bitsPerFrame);
    setOptions(context, KNOWN[name]?.options ?? {});
    const result = context.open2Sync(codec, null);
    if (result < 0) context.freeContext();
    check(result, `start ${name}`);
  }

  /** Returns false if only a new encoder could come near that rate. */
  retune(bitsPerFrame: number): boolean {
    const change = Math.abs(Math.log(bitsPerFrame / this.#bitsPerFrame));
    if (!KNOWN[this.settings.name]?.retunes) return change < 0.25;
    if (change > 0.02) this.#setRate(bitsPerFrame);
    return true;
  }

  /** Frees `frame`. */
  async encode(
    frame: Frame,
    timestamp: number,
    key: boolean,
  ): Promise<{ timestamp: number; key: boolean; data: Uint8Array }[]> {
    Object.assign(frame, {
      pts: this.#count++,
      duration: 1n,
      pictType: key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE,
    });
    frame.sampleAspectRatio = new Rational(0, 1);
    this.#timestamps.push(timestamp);
    check(await activity.watch(this.#context.sendFrame(frame)), "encode a picture");
    frame.free();
    const frames = [];
    const packet = newPacket();
    while (this.#context.receivePacketSync(packet) >= 0) {
      // Without x264's banner of 700 bytes, and what the input said of itself.
      const units = splitAnnexB(packet.data as Buffer).filter((unit) => nalType(unit) !== NAL.sei);
      frames.push({
        timestamp: this.#timestamps.shift() ?? timestamp,
        key: packet.isKeyframe,
        data: joinAnnexB(units),
      });
    }
    packet.free();
    return frames;
  }

  free(): void {
    this.#context.freeContext();
  }

  #setRate(bitsPerFrame: number): void {
    const rate = BigInt(Math.round(bitsPerFrame * NOMINAL_FPS));
    this.#bitsPerFrame = bitsPerFrame;
    Object.assign(this.#context, {
      bitRate: rate,
      rcMaxRate: rate,
      rcBufferSize: Math.round(BUFFER_FRAMES * bitsPerFrame),
    });
  }
}
