import type { VideoFrame } from "@napi-rs/webcodecs";
import type { Catalog } from "@weir/media";
import type { SourceSink } from "../source.ts";
import type { Codecs } from "./codecs.ts";
import { type LadderOptions, type PictureFormat, planLadder } from "./ladder.ts";
import { RenditionEncoder } from "./rendition-encoder.ts";
import { opusTrack, SoundEncoder } from "./sound-encoder.ts";

/** What an input decodes to. */
export interface RawFormat {
  readonly picture?: PictureFormat;
  /** Of 48 kHz sound: 1 or 2. */
  readonly channels?: number;
}

/** Makes a picture, which the caller closes. It is called only if someone is watching. */
export type Picture = () => VideoFrame;

/** Encodes raw pictures and sound into the renditions that are being watched. */
export class LadderEncoder {
  readonly codecs: Codecs;
  readonly #sink: SourceSink;
  readonly #options: LadderOptions;
  #formatKey = "";
  #closed = false;
  #renditions: RenditionEncoder[] = [];
  #sound: SoundEncoder | undefined;
  #watched: readonly number[] = [];
  /** The newest picture, kept so that a new viewer need not wait for the next. */
  #latest: { picture: Picture; timestamp: number; given: Set<number> } | undefined;

  constructor(codecs: Codecs, sink: SourceSink, options: LadderOptions) {
    this.codecs = codecs;
    this.#sink = sink;
    this.#options = options;
  }

  /** Announces the catalog, unless the format is the one already in force. */
  setFormat({ picture, channels }: RawFormat): void {
    const key = JSON.stringify([picture, channels]);
    if (this.#closed || key === this.#formatKey) return;
    this.#stop();
    this.#formatKey = key;
    const sink = this.#sink;
    const error = (cause: Error): void => sink.end(new Error(`encoding failed: ${cause.message}`, { cause }));
    const video = picture ? planLadder(picture, this.#options) : [];
    const audio = channels ? opusTrack(channels) : undefined;
    this.#renditions = video.map(
      (rung, index) =>
        new RenditionEncoder(this.codecs, rung, picture?.framerate ?? 0, {
          frame: (frame) => sink.pushVideo(frame, index),
          error,
        }),
    );
    this.#sound =
      audio && new SoundEncoder(this.codecs, audio, { frame: (frame) => sink.pushAudio(frame), error });
    const catalog: Catalog = audio ? { video, audio } : { video };
    sink.setCatalog(catalog);
  }

  /** `picture` must stay callable until the next one is pushed, or `pause` is called. */
  pushPicture(picture: Picture, timestamp: number): void {
    this.#latest = { picture, timestamp: Math.round(timestamp), given: new Set() };
    this.#encodeLatest();
  }

  pushSound(samples: Float32Array, timestamp: number): void {
    this.#sound?.encode(samples, timestamp);
  }

  /** The input has stopped for now, so its last picture is stale. */
  pause(): void {
    this.#latest = undefined;
  }

  setWatched(renditions: readonly number[]): void {
    this.#watched = [...renditions];
    for (const [index, encoder] of this.#renditions.entries())
      if (!renditions.includes(index)) encoder.stop();
    // A rate and a keyframe request for the new viewer usually come in the same turn.
    queueMicrotask(() => this.#encodeLatest());
  }

  requestKeyframe(rendition: number): void {
    this.#renditions[rendition]?.requestKeyframe();
  }

  setBitrate(rendition: number, bitrate: number): void {
    this.#renditions[rendition]?.setBitrate(bitrate);
  }

  close(): void {
    this.#closed = true;
    this.#stop();
  }

  #stop(): void {
    for (const encoder of this.#renditions) encoder.stop();
    this.#sound?.close();
    this.#renditions = [];
    this.#sound = undefined;
    this.pause();
  }

  #encodeLatest(): void {
    const latest = this.#latest;
    if (!latest) return;
    let frame: VideoFrame | undefined;
    for (const index of this.#watched) {
      const encoder = this.#renditions[index];
      if (!encoder || latest.given.has(index)) continue;
      latest.given.add(index);
      frame ??= latest.picture();
      encoder.encode(frame, latest.timestamp);
    }
    frame?.close();
  }
}
