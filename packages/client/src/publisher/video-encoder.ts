import type { Micros } from "@weir/dccp";
import type { Rendition } from "@weir/media";
import { type Scheduler, Task } from "@weir/session";
import { ClockOffset } from "../worker/clock-offset.ts";
import { bytesOf, type EncoderListener } from "./audio-encoder.ts";
import { codecString, encoderConfig, type FrameSize, type VideoCodec } from "./codecs.ts";
import { FrameRate } from "./frame-rate.ts";
import { EncoderGovernor } from "./governor.ts";
import type { PublisherStats } from "./messages.ts";
import { prepare } from "./prepare-frame.ts";

/** Bits per second. */
const MIN_BITRATE = 80_000;
/** A still source, such as a shared screen, has its last picture sent again this often. */
const REPEAT_INTERVAL: Micros = 500_000;
/** How long a keyframe that was asked for, or a frame that was skipped, waits for a fresh picture. */
const WAIT_FOR_FRESH: Micros = 50_000;
const MAX_BACKLOG = 2;
/** An encoder that fails this often with no output between is not going to work. */
const MAX_ERRORS = 3;

export interface VideoSettings {
  readonly codec: VideoCodec;
  readonly bitrate: number;
  readonly contentHint: string;
}

/** Captured pictures in, encoded frames out at the rate it is told, stamped on the scheduler's clock. */
export class VideoTrackEncoder {
  /** Nothing is encoded while there is no connection to take it. */
  wanted = false;
  readonly #scheduler: Scheduler;
  readonly #settings: VideoSettings;
  readonly #listener: EncoderListener<Rendition>;
  readonly #governor: EncoderGovernor;
  #captureClock = new ClockOffset();
  readonly #frameRate = new FrameRate();
  readonly #repeat = new Task((now) => this.#encode(now, now));
  readonly #counts = { videoBytes: 0, framesEncoded: 0, keyframesEncoded: 0, framesDropped: 0 };
  #encoder: VideoEncoder | undefined;
  #config: VideoEncoderConfig | undefined;
  #latest: VideoFrame | undefined;
  #size: FrameSize = { width: 0, height: 0 };
  #capturedAt: Micros | undefined;
  #timestamp: Micros = 0;
  #keyframeDue = true;
  #errors = 0;

  constructor(scheduler: Scheduler, settings: VideoSettings, listener: EncoderListener<Rendition>) {
    this.#scheduler = scheduler;
    this.#settings = settings;
    this.#listener = listener;
    this.#governor = new EncoderGovernor(settings.bitrate);
  }

  get stats(): Partial<PublisherStats> {
    const { codec, width = 0, height = 0, bitrate = 0 } = this.#config ?? {};
    return { ...this.#counts, codec, width, height, encoderBitrate: bitrate };
  }

  set bitrate(bitrate: number) {
    this.#governor.bitrate = bitrate;
  }

  requestKeyframe(): void {
    this.#keyframeDue = true;
    this.#scheduler.hasten(this.#repeat, Math.max(this.#scheduler.now(), this.#timestamp + WAIT_FOR_FRESH));
  }

  /** The pictures come from another track, with a clock of its own. */
  onNewTrack(): void {
    this.#captureClock = new ClockOffset();
  }

  /** Closes `picture`. */
  push(picture: VideoFrame, now: Micros): void {
    this.#captureClock.observe(picture.timestamp, now);
    const capturedAt = picture.timestamp + this.#captureClock.value;
    this.#frameRate.onFrame(now);
    this.#capturedAt = capturedAt;
    this.#latest?.close();
    this.#latest = prepare(picture);
    const { displayWidth: width, displayHeight: height } = this.#latest;
    if (width !== this.#size.width || height !== this.#size.height) this.#resize({ width, height });
    this.#governor.source = { pixels: width * height, frameRate: this.#frameRate.value };
    this.#encode(capturedAt, now);
  }

  close(): void {
    this.#scheduler.retire(this.#repeat);
    this.#latest?.close();
    if (this.#encoder?.state === "configured") this.#encoder.close();
  }

  #resize(size: FrameSize): void {
    const { codec, bitrate } = this.#settings;
    this.#size = size;
    this.#keyframeDue = true;
    const minBitrate = Math.min(MIN_BITRATE, bitrate);
    this.#listener.onTrack({ codec: codecString(codec, size), ...size, bitrate, minBitrate });
  }

  #encode(capturedAt: Micros, now: Micros): void {
    if (!this.#latest) return;
    const busy = (this.#encoder?.encodeQueueSize ?? 0) >= MAX_BACKLOG;
    const admitted = this.wanted && this.#governor.admit(now, { busy, keyframe: this.#keyframeDue });
    const skipped = this.wanted && !admitted;
    this.#scheduler.schedule(this.#repeat, now + (skipped ? WAIT_FOR_FRESH : REPEAT_INTERVAL));
    if (skipped && capturedAt === this.#capturedAt) this.#counts.framesDropped++;
    // An encoder is slow to start, so it does that while the connection is made.
    const encoder = this.#configure();
    if (!admitted) return;
    this.#timestamp = Math.max(Math.round(capturedAt), this.#timestamp + 1000);
    const frame = new VideoFrame(this.#latest, { timestamp: this.#timestamp });
    encoder.encode(frame, { keyFrame: this.#keyframeDue });
    frame.close();
    this.#keyframeDue = false;
  }

  #configure(): VideoEncoder {
    const old = this.#encoder?.state === "configured" ? this.#config : undefined;
    const { scale, bitrate } = this.#governor;
    const [width, height] = [this.#size.width, this.#size.height].map((side) =>
      Math.max(2, 2 * Math.round((side * scale) / 2)),
    ) as [number, number];
    const framerate = this.#frameRate.value;
    const resized = width !== old?.width || height !== old.height;
    if (!old) {
      this.#encoder = new VideoEncoder({
        output: (chunk) => this.#onOutput(chunk),
        error: (error) => this.#onError(error),
      });
    }
    const encoder = this.#encoder as VideoEncoder;
    if (resized || bitrate !== old.bitrate || framerate !== old.framerate) {
      const { codec, contentHint } = this.#settings;
      // The codec's name stays that of the catalog, at any scale.
      this.#config = { ...encoderConfig(codec, this.#size), width, height, bitrate, framerate, contentHint };
      encoder.configure(this.#config);
      this.#keyframeDue ||= resized;
    }
    return encoder;
  }

  #onOutput(chunk: EncodedVideoChunk): void {
    // That is how some encoders skip a frame.
    if (chunk.byteLength === 0) return;
    const key = chunk.type === "key";
    this.#errors = 0;
    this.#governor.onEncoded(chunk.byteLength, key);
    this.#counts.videoBytes += chunk.byteLength;
    this.#counts.framesEncoded++;
    if (key) this.#counts.keyframesEncoded++;
    this.#listener.onFrame({ timestamp: chunk.timestamp, key, data: bytesOf(chunk) });
  }

  /** The next frame starts a new encoder: a browser may reclaim one, or lose its GPU. */
  #onError(error: DOMException): void {
    if (++this.#errors >= MAX_ERRORS) this.#listener.onError(error);
  }
}
