import type { EncodedVideoChunk, VideoEncoder, VideoFrame } from "@napi-rs/webcodecs";
import type { Frame } from "@weir/media";
import { joinAnnexB, NAL, nalType, splitAnnexB } from "../h264.ts";
import { bytesOf, type Codecs } from "./codecs.ts";
import type { Rung } from "./ladder.ts";

/**
 * The size of x264's rate buffer in average frames, which bounds a keyframe. The addon fixes the
 * buffer at one second, so we tell it that a second has this many frames, and scale the bitrate to match.
 */
const BUFFER_FRAMES = 5;

/** The addon can change rate only by starting again with a keyframe, so small changes wait for one. */
const RETUNE = [
  { applies: (ratio: number): boolean => ratio < 0.75, afterFrames: 3 },
  { applies: (ratio: number): boolean => ratio < 0.93, afterFrames: 10 },
  { applies: (ratio: number): boolean => ratio > 1.4, afterFrames: 10 },
  { applies: (ratio: number): boolean => ratio > 1.1, afterFrames: 30 },
  { applies: (ratio: number): boolean => Math.abs(ratio - 1) > 0.03, afterFrames: 240 },
];

/** Pictures beyond this many in the encoder are skipped: the machine is not keeping up. */
const MAX_IN_FLIGHT = 3;

export interface EncoderOutput {
  frame(frame: Frame): void;
  error(error: Error): void;
}

/** One rung of the ladder: x264, on a thread of its own, scaling whatever picture it is given. */
export class RenditionEncoder {
  readonly #codecs: Codecs;
  readonly #rung: Rung;
  readonly #framerate: number;
  readonly #output: EncoderOutput;
  #encoder: VideoEncoder | undefined;
  /** Of the pictures in the encoder, oldest first. The addon rounds timestamps to its frame rate. */
  #timestamps: number[] = [];
  #inputShape = "";
  #bitrate = 0;
  #wantedBitrate: number;
  #framesEncoded = 0;
  #keyframeWanted = false;

  constructor(codecs: Codecs, rung: Rung, framerate: number, output: EncoderOutput) {
    this.#codecs = codecs;
    this.#rung = rung;
    this.#framerate = framerate;
    this.#output = output;
    this.#wantedBitrate = rung.bitrate;
  }

  setBitrate(bitrate: number): void {
    if (Number.isNaN(bitrate)) return;
    this.#wantedBitrate = Math.min(Math.max(bitrate, this.#rung.minBitrate), this.#rung.bitrate);
  }

  requestKeyframe(): void {
    this.#keyframeWanted = true;
  }

  encode(picture: VideoFrame, timestamp: number): void {
    if (this.#timestamps.length >= MAX_IN_FLIGHT) return;
    // The addon sets up its scaler once, for the first picture.
    const shape = `${picture.format} ${picture.codedWidth}x${picture.codedHeight}`;
    if (shape !== this.#inputShape || this.#retuneDue()) this.stop();
    this.#inputShape = shape;
    this.#encoder ??= this.#open();

    const nominalTime = Math.round((this.#framesEncoded++ * 1e6) / BUFFER_FRAMES);
    const input = new this.#codecs.VideoFrame(picture, { timestamp: nominalTime });
    this.#timestamps.push(timestamp);
    this.#encoder.encode(input, { keyFrame: this.#keyframeWanted });
    this.#keyframeWanted = false;
    input.close();
  }

  /** Frees the encoder. The next picture, if any, becomes a keyframe. */
  stop(): void {
    if (this.#encoder?.state === "configured") this.#encoder.close();
    this.#encoder = undefined;
    this.#timestamps = [];
  }

  #retuneDue(): boolean {
    const ratio = this.#wantedBitrate / this.#bitrate;
    if (this.#keyframeWanted) return ratio !== 1;
    if (this.#timestamps.length > 0) return false;
    return RETUNE.some(({ applies, afterFrames }) => this.#framesEncoded >= afterFrames && applies(ratio));
  }

  #open(): VideoEncoder {
    this.#bitrate = this.#wantedBitrate;
    this.#framesEncoded = 0;
    const encoder: VideoEncoder = new this.#codecs.VideoEncoder({
      output: (chunk) => encoder === this.#encoder && this.#onChunk(chunk),
      error: (error) => encoder === this.#encoder && this.#output.error(error),
    });
    const { codec, width, height } = this.#rung;
    encoder.configure({
      codec,
      width,
      height,
      framerate: BUFFER_FRAMES,
      // x264 counts in whole kbit/s.
      bitrate: 1000 * Math.round((this.#bitrate * BUFFER_FRAMES) / this.#framerate / 1000),
      bitrateMode: "constant",
      // Both modes are free of lag and B-frames, but "realtime" makes every tenth frame a keyframe.
      latencyMode: "quality",
      hardwareAcceleration: "prefer-software",
      avc: { format: "annexb" },
    });
    return encoder;
  }

  #onChunk(chunk: EncodedVideoChunk): void {
    const timestamp = this.#timestamps.shift();
    if (timestamp === undefined) return;
    const key = chunk.type === "key";
    const data = bytesOf(chunk);
    this.#output.frame({ timestamp, key, data: key ? this.#tidyKeyframe(data) : data });
  }

  /** Drops x264's 700-byte banner, and states the level of the true frame rate. */
  #tidyKeyframe(data: Uint8Array): Uint8Array {
    const units = splitAnnexB(data).filter((unit) => nalType(unit) !== NAL.sei);
    const sps = units.find((unit) => nalType(unit) === NAL.sps);
    if (sps) sps[3] = Number.parseInt(this.#rung.codec.slice(-2), 16);
    return joinAnnexB(units);
  }
}
