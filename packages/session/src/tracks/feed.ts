import type { Micros } from "@weir/dccp";
import {
  type Catalog,
  type EncoderControl,
  type Frame,
  type FrameSink,
  MAX_AUDIO_FRAME_SIZE,
  MAX_FRAME_SIZE,
  SharedFrame,
  Timeline,
} from "@weir/media";
import { readBody } from "../control.ts";
import { WeirError } from "../error.ts";
import { type Scheduler, Task } from "../scheduler.ts";
import { Keyframes } from "./keyframes.ts";
import { type Demand, Ladder } from "./ladder.ts";
import { CatalogSchema } from "./messages.ts";

/** Bytes. */
export const DEFAULT_MAX_FRAME_SIZE = 2 * 1024 * 1024;
const AUDIO_TRACK = -1;

export interface FeedOptions {
  readonly scheduler: Scheduler;
  readonly control?: EncoderControl;
  /** Bytes. */
  readonly maxFrameSize?: number;
  /** The least time between keyframes asked of one encoder. Default 500 ms. */
  readonly keyframeInterval?: Micros;
  /** Hears what `control` throws. It must not reach the viewer whose request happened to cause it. */
  readonly onControlError?: (error: unknown) => void;
}

export interface Subscriber extends Demand {
  onCatalog(catalog: Catalog, epoch: number): void;
  onVideo(frame: SharedFrame, now: Micros): void;
  onAudio(frame: Frame, epoch: number, now: Micros): void;
}

/** One source's frames for any number of viewers, and their combined wishes for its encoders. */
export class Feed implements FrameSink {
  readonly #options: FeedOptions;
  readonly #subscribers = new Set<Subscriber>();
  readonly #timeline = new Timeline();
  readonly #steering = new Task((now) => this.#steer(now));
  #control: EncoderControl;
  #catalog: Catalog | undefined;
  #epoch = 0;
  #ladder = new Ladder([]);
  #keyframes: Keyframes[] = [];
  #steeredAt: Micros = -Infinity;

  constructor(options: FeedOptions) {
    this.#options = options;
    this.#control = options.control ?? {};
  }

  get catalog(): Catalog | undefined {
    return this.#catalog;
  }

  get viewers(): number {
    return this.#subscribers.size;
  }

  /** The least bitrate at which each rendition can be had. */
  get floors(): readonly number[] {
    return this.#ladder.floors;
  }

  /** The least of any rendition, whoever else is on it. */
  get leastBitrate(): number {
    return this.#ladder.least;
  }

  get control(): EncoderControl {
    return this.#control;
  }

  /** A new source takes over. Its frames cannot follow on from the old one's. */
  set control(control: EncoderControl) {
    this.#control = control;
    if (this.#catalog) this.#begin(this.#catalog);
  }

  /** Throws if the catalog is malformed. */
  setCatalog(offered: Catalog): void {
    const catalog = readBody({ type: "catalog", schema: CatalogSchema }, offered);
    if (catalog.video.some(({ bitrate }, i) => bitrate < (catalog.video[i - 1]?.bitrate ?? 0))) {
      throw new WeirError("bad-message", "a catalog's renditions must be in rising order of bitrate");
    }
    if (JSON.stringify(catalog) !== JSON.stringify(this.#catalog)) this.#begin(catalog);
  }

  /** Throws if the frame is too large, or the catalog has no such rendition. */
  pushVideo(frame: Frame, rendition = 0): void {
    const keyframes = this.#keyframes[rendition];
    if (!keyframes) throw new WeirError("bad-message", `the catalog has no video rendition ${rendition}`);
    checkFrame(
      "video",
      frame,
      Math.min(MAX_FRAME_SIZE, this.#options.maxFrameSize ?? DEFAULT_MAX_FRAME_SIZE),
    );
    const now = this.#options.scheduler.now();
    const timestamp = this.#timeline.place(rendition, frame.timestamp, now);
    const shared = new SharedFrame({ timestamp, key: frame.key, data: frame.data }, rendition, this.#epoch);
    keyframes.onFrame(shared);
    for (const subscriber of this.#subscribers) subscriber.onVideo(shared, now);
  }

  /** Throws if the frame is too large, or the catalog has no audio. */
  pushAudio(frame: Frame): void {
    if (!this.#catalog?.audio) throw new WeirError("bad-message", "the catalog has no audio");
    checkFrame("audio", frame, MAX_AUDIO_FRAME_SIZE);
    const now = this.#options.scheduler.now();
    const placed = {
      timestamp: this.#timeline.place(AUDIO_TRACK, frame.timestamp, now),
      key: true,
      data: frame.data,
    };
    for (const subscriber of this.#subscribers) subscriber.onAudio(placed, this.#epoch, now);
  }

  subscribe(subscriber: Subscriber): void {
    this.#subscribers.add(subscriber);
    if (this.#catalog) subscriber.onCatalog(this.#catalog, this.#epoch);
  }

  unsubscribe(subscriber: Subscriber): void {
    this.#subscribers.delete(subscriber);
    this.onDemand();
  }

  /** A subscriber's demand has changed. The larger the crowd, the less often it is looked at. */
  onDemand(): void {
    const spacing = Math.min(200_000, 10_000 * this.#subscribers.size);
    this.#options.scheduler.hasten(this.#steering, this.#steeredAt + spacing);
  }

  /** Returns when the encoder will be asked; `Infinity` if it cannot be. */
  requestKeyframe(rendition: number, now: Micros): Micros {
    const keyframes = this.#keyframes[rendition];
    if (!keyframes || !this.#control.requestKeyframe) return Infinity;
    keyframes.request(now);
    this.#options.scheduler.hasten(this.#steering, keyframes.dueAt);
    return keyframes.dueAt;
  }

  replay(rendition: number, maxBytes: number): ReturnType<Keyframes["replay"]> | undefined {
    return this.#keyframes[rendition]?.replay(maxBytes);
  }

  close(): void {
    this.#subscribers.clear();
    this.#options.scheduler.retire(this.#steering);
  }

  #begin(catalog: Catalog): void {
    this.#catalog = catalog;
    this.#epoch = (this.#epoch + 1) % 256;
    const adjustable = this.#control.setBitrate !== undefined;
    this.#ladder = new Ladder(
      catalog.video.map((one) => (adjustable ? one : { ...one, minBitrate: undefined })),
    );
    this.#keyframes = catalog.video.map(() => new Keyframes(this.#options.keyframeInterval ?? 500_000));
    for (const subscriber of this.#subscribers) subscriber.onCatalog(catalog, this.#epoch);
    this.onDemand();
  }

  #steer(now: Micros): void {
    this.#steeredAt = now;
    try {
      // The rate comes first, so that a keyframe is sized for the viewer who asked for it.
      this.#ladder.steer(this.#subscribers, this.#control, now);
      for (const [rendition, keyframes] of this.#keyframes.entries()) {
        if (
          this.#control.setWatched &&
          this.#control.requestKeyframe &&
          !this.#ladder.watched.includes(rendition)
        ) {
          keyframes.forget();
        }
        if (keyframes.dueAt <= now) {
          keyframes.onAsked(now);
          this.#control.requestKeyframe?.(rendition);
        }
        this.#options.scheduler.hasten(this.#steering, keyframes.dueAt);
      }
    } catch (error) {
      this.#options.onControlError?.(error);
    }
  }
}

function checkFrame(kind: string, frame: Frame, maxSize: number): void {
  if (!Number.isFinite(frame.timestamp)) {
    throw new WeirError(
      "bad-message",
      `the timestamp of a frame of ${kind} must be a number of microseconds`,
    );
  }
  if (!(frame.data?.length > 0)) throw new WeirError("bad-message", `a frame of ${kind} has no data`);
  if (frame.data.length > maxSize) {
    throw new WeirError(
      "limit",
      `a frame of ${kind} has ${frame.data.length} bytes; the limit is ${maxSize}`,
    );
  }
}
