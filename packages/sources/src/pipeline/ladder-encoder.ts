import type { Frame, Rendition } from "@weir/media";
import { planLadder, type Rung } from "../ladder.ts";
import type { SourceOptions } from "../options.ts";
import { opusTrack } from "../opus.ts";
import { type FramesInput, type PipelineOutput, systemMicros } from "../process/messages.ts";
import { nowMicros } from "./av.ts";
import { SOFTWARE } from "./h264-encoder.ts";
import { OpusEncoder } from "./opus-encoder.ts";
import type { Picture } from "./picture.ts";
import { RenditionEncoder } from "./rendition-encoder.ts";
import { CHANNELS } from "./resampler.ts";
import type { TrackKind } from "./timeline.ts";

/** The first catalog waits this long for a track that the input has declared. A later one joins when it begins. */
const TRACK_WAIT_MS = 300;
/** And this long for video that flows, and has yet to reach a keyframe. */
const KEYFRAME_WAIT_MS = 5000;
/** A keyframe waits this long for a new picture, and is then made of the last. */
const STILL_MS = 100;
/** A picture that nothing follows is sent again this often, which sharpens it and keeps the time going. */
const REPEAT_MS = 1200;
/** The lower rungs have too few bits for more frames a second than this. */
const THIN = { belowBitrate: 1_000_000, fps: 30 };
const KEYFRAME_EVERY = 250;

/** Encodes pictures and audio into the renditions that are being watched, and announces what there is. */
export class LadderEncoder {
  /** Its best rendition is wanted from the first picture on, with none left out. */
  isRecorded = false;
  /** The `nowMicros` of timestamp 0. It goes with the first catalog: by a later one, the input's clock may have drifted. */
  origin: number | undefined;
  readonly #send: (output: PipelineOutput) => void;
  readonly #options: SourceOptions;
  readonly #fixed: Pick<FramesInput, "rungs" | "keyframeEvery"> | undefined;
  readonly #logged = new Set<string>();
  readonly #bitrates = new Map<number, number>();
  /** By rendition, for those that are watched. */
  readonly #encoders = new Map<number, RenditionEncoder>();
  #rungs: readonly Rung[] = [];
  #copied: Rendition | undefined;
  /** Copied frames that wait for the first catalog. */
  #held: Frame[] = [];
  #audio: OpusEncoder | undefined;
  #watched: readonly number[] = [];
  #latest: Picture | undefined;
  /** Newer pictures have come, and have not been decoded. */
  #isOutdated = false;
  #expected: readonly TrackKind[] = [];
  #announced: string | undefined;
  #videoSince: number | undefined;
  #trackTimer: NodeJS.Timeout | undefined;
  #stillTimer: NodeJS.Timeout | undefined;
  readonly #repeatTimer = setInterval(() => this.#repeat(), REPEAT_MS).unref();

  /** With `fixed`, the ladder does not follow the video's size. */
  constructor(send: (output: PipelineOutput) => void, options: SourceOptions, fixed?: FramesInput) {
    this.#send = send;
    this.#options = options;
    this.#fixed = fixed;
  }

  /** Each message is sent once. */
  log(level: "info" | "warn", message: string): void {
    if (!this.#logged.has(message)) this.#send({ type: "log", level, message });
    this.#logged.add(message);
  }

  warn(message: string): void {
    this.log("warn", message);
  }

  expect(kinds: readonly TrackKind[]): void {
    this.#expected = kinds;
  }

  /** A packet of video has come. A camera that is joined between keyframes is not taken for sound alone. */
  expectPicture(): void {
    if (this.#announced || this.#latest || this.#copied) return;
    this.#videoSince ??= performance.now();
    if (performance.now() - this.#videoSince < KEYFRAME_WAIT_MS) this.#trackTimer?.refresh();
  }

  /** Takes `picture` over. It is kept until the next, so that a new viewer need not wait. */
  pushPicture(picture: Picture): void {
    const old = this.#latest;
    this.#latest = picture;
    this.#isOutdated = false;
    old?.free();
    this.#repeatTimer.refresh();
    if (this.#copied || old?.size.width !== picture.size.width || old.size.height !== picture.size.height) {
      this.#rungs = this.#fixed?.rungs ?? planLadder(picture.size, this.#options);
      this.#copied = undefined;
      this.#announce();
    }
    for (const encoder of this.#encoders.values()) encoder.offer(picture);
  }

  /** Something of this kind was passed over, so what is left from before it must not be sent after it. */
  skip(kind: TrackKind): void {
    if (kind === "video") this.#isOutdated = true;
    else this.#audio?.reset();
  }

  /** A frame that needs no encoding. */
  pushCopy(frame: Frame, rendition: Rendition): void {
    this.#held.push(frame);
    this.#copied = rendition;
    if (frame.key) this.#announce();
    this.#releaseCopies();
  }

  /** Interleaved, at 48 kHz. `channels` must not change. For `exact`, see `Packetizer`. */
  pushAudio(samples: Float32Array, timestamp: number, exact = false, channels = CHANNELS): void {
    this.announceAudio(channels);
    this.#audio?.encode(samples, timestamp, exact);
  }

  /** Puts sound in the catalog, as its first samples would. */
  announceAudio(channels = CHANNELS): void {
    if (this.#audio) return;
    this.#audio = new OpusEncoder(opusTrack(channels), (frame) => {
      if (this.#announced) this.#send({ type: "audio", frame });
    });
    this.#announce();
  }

  setRecorded(isRecorded: boolean): void {
    this.isRecorded = isRecorded;
    this.#follow();
  }

  setWatched(renditions: readonly number[]): void {
    this.#watched = renditions;
    // A rate for the new viewer usually comes in the same turn.
    setImmediate(() => this.#follow());
  }

  requestKeyframe(rendition: number): void {
    const encoder = this.#encoders.get(rendition);
    if (encoder) encoder.owesKeyframe = true;
    this.#watchForStill();
  }

  setBitrate(rendition: number, bitrate: number): void {
    this.#bitrates.set(rendition, bitrate);
    this.#encoders.get(rendition)?.setBitrate(bitrate);
  }

  /** While it is recorded, a picture waits for this, so that it does not take the place of the one before. */
  readyToRecord(): Promise<void> | undefined {
    return this.isRecorded ? this.#encoders.get(this.#rungs.length - 1)?.working : undefined;
  }

  /** Resolves once every picture that was taken has been sent. */
  async drained(): Promise<void> {
    await Promise.all(Array.from(this.#encoders.values(), ({ working }) => working));
  }

  #announce(overdue = false): void {
    const video = this.#copied ? [this.#copied] : this.#rungs;
    const audio = this.#audio?.track;
    const isWhole = this.#expected.every((kind) => (kind === "video" ? video.length > 0 : audio));
    if (!this.#announced && !isWhole && !overdue) {
      this.#trackTimer ??= setTimeout(() => this.#announce(true), TRACK_WAIT_MS);
      return;
    }
    const catalog = audio ? { video, audio } : { video };
    if (JSON.stringify(catalog) === this.#announced) return;
    const origin =
      this.#announced || this.origin === undefined ? undefined : this.origin + systemMicros() - nowMicros();
    this.#announced = JSON.stringify(catalog);
    this.#send({ type: "catalog", catalog, copied: this.#copied !== undefined, origin });
    for (const encoder of this.#encoders.values()) encoder.stop();
    this.#encoders.clear();
    this.#follow();
    this.#releaseCopies();
  }

  #releaseCopies(): void {
    if (!this.#announced) return;
    for (const frame of this.#held.splice(0))
      if (this.#copied) this.#send({ type: "video", frame, rendition: 0 });
  }

  /** Has an encoder for each rendition that is watched, and no other. */
  #follow(): void {
    if (!this.#announced || this.#copied) return;
    const { encoder: name = SOFTWARE, maxFps = 60 } = this.#options;
    for (const [rendition, rung] of this.#rungs.entries()) {
      const running = this.#encoders.get(rendition);
      if (!this.#watched.includes(rendition) && !(this.isRecorded && rung === this.#rungs.at(-1))) {
        running?.stop();
        this.#encoders.delete(rendition);
      } else if (!running) {
        const isThin = rung.bitrate < THIN.belowBitrate && (this.#fixed || rung !== this.#rungs.at(-1));
        const encoder = new RenditionEncoder(rung, {
          encoder: name,
          maxFps: Math.min(maxFps, isThin ? THIN.fps : Infinity),
          keyframeEvery: this.#fixed?.keyframeEvery ?? KEYFRAME_EVERY,
          onFrame: (frame) => this.#send({ type: "video", frame, rendition }),
          warn: (message) => this.warn(message),
        });
        encoder.setBitrate(this.#bitrates.get(rendition) ?? rung.bitrate);
        this.#encoders.set(rendition, encoder);
        if (this.#latest && !this.#isOutdated) encoder.offer(this.#latest);
        this.#watchForStill();
      }
    }
  }

  /** A still screen gives no pictures. Where there is sound, that shows whether the input is alive. */
  #repeat(): void {
    if (!this.#latest || this.#isOutdated || this.#audio || this.#fixed) return;
    // The sender may only have stalled, and a recording keeps that time for the pictures that are held up.
    if (!this.isRecorded)
      this.#latest = { ...this.#latest, timestamp: this.#latest.timestamp + 1000 * REPEAT_MS };
    for (const encoder of this.#encoders.values()) encoder.offer(this.#latest, true);
  }

  #watchForStill(): void {
    this.#stillTimer ??= setTimeout(() => {
      this.#stillTimer = undefined;
      const owing = [...this.#encoders.values()].filter(({ owesKeyframe }) => owesKeyframe);
      if (!this.#latest || this.#isOutdated || owing.length === 0) return;
      for (const encoder of owing) encoder.offer(this.#latest, true);
      this.#watchForStill();
    }, STILL_MS).unref();
  }
}
