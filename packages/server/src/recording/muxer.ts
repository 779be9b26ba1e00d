import type { AudioTrack, Frame, Rendition } from "@weir/media";
import { block, cluster, header, storedForm, TRACK } from "./matroska.ts";

/** All times are milliseconds. */
const LONGEST_CLUSTER = 5000;
/** Players ignore the stamps of audio and just count it, so it is kept within this of its stamps by packets. */
const AUDIO_SLACK_MS = 30;
/** Audio that trails the video by more than this is taken to have stopped. */
const AUDIO_PATIENCE_MS = 1000;
/** A longer pause of everything is cut to this. */
const LONGEST_PAUSE = 60_000;
/** 20 ms of Opus. */
const SILENCE = Buffer.of(0xf8, 0xff, 0xfe);

/** One file's worth of frames with one set of codecs, as bytes. It does no I/O. */
export class RecordingMuxer {
  readonly durationAt: number;
  /** Of the latest frame. */
  length = 0;
  readonly video: Rendition | undefined;
  readonly audio: AudioTrack | undefined;
  readonly #write: (bytes: Uint8Array) => void;
  #origin: number;
  #clusterAt = -Infinity;
  #pictureAt = -1;
  #audioAt = 0;

  /** `first` is a keyframe, if there is a picture. It is not written. */
  constructor(
    video: Rendition | undefined,
    audio: AudioTrack | undefined,
    first: Frame,
    write: (bytes: Uint8Array) => void,
  ) {
    const { bytes, durationAt } = header(video && { rendition: video, keyframe: first.data }, audio);
    [this.video, this.audio, this.durationAt] = [video, audio, durationAt];
    this.#origin = first.timestamp / 1000;
    this.#write = write;
    write(bytes);
  }

  pushVideo({ timestamp, key, data }: Frame): void {
    this.#pictureAt = Math.max(this.#pictureAt + 1, this.#timeOf(timestamp));
    this.#silenceUntil(this.#pictureAt - AUDIO_PATIENCE_MS);
    this.#block(TRACK.video, this.#pictureAt, key, storedForm(this.video as Rendition, data));
  }

  pushAudio({ timestamp, data }: Frame): void {
    const time = this.#timeOf(timestamp);
    this.#silenceUntil(time);
    if (this.#audioAt - time <= AUDIO_SLACK_MS) this.#writeAudio(data);
  }

  #timeOf(timestamp: number): number {
    this.#origin = Math.max(this.#origin, timestamp / 1000 - this.length - LONGEST_PAUSE);
    return Math.round(timestamp / 1000 - this.#origin);
  }

  #silenceUntil(time: number): void {
    if (this.audio && time - this.#audioAt > AUDIO_SLACK_MS)
      while (time - this.#audioAt > 10) this.#writeAudio(SILENCE);
  }

  #writeAudio(packet: Uint8Array): void {
    this.#block(TRACK.audio, Math.round(this.#audioAt), true, packet);
    this.#audioAt += durationOf(packet);
  }

  #block(track: number, time: number, key: boolean, data: Uint8Array): void {
    if ((key && track === TRACK.video) || Math.abs(time - this.#clusterAt) > LONGEST_CLUSTER) {
      this.#clusterAt = time;
      this.#write(cluster(time));
    }
    this.length = Math.max(this.length, time);
    this.#write(block(track, time - this.#clusterAt, key, data));
  }
}

/** RFC 6716 §3.1. */
function durationOf([toc = 0, counts = 0]: Uint8Array): number {
  const configuration = toc >> 3;
  const sizes =
    configuration < 12 ? [10, 20, 40, 60] : configuration < 16 ? [10, 20, 10, 20] : [2.5, 5, 10, 20];
  return (sizes[configuration % 4] as number) * ([1, 2, 2, counts & 0x3f][toc & 3] as number);
}
