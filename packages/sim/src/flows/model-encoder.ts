import type { Micros, Random } from "@weir/dccp";
import type { Catalog, EncoderControl, FrameSink, Rendition } from "@weir/media";
import type { Timetable } from "../virtual-time.ts";

const FRAME_RATE = 30;
const AUDIO_FRAME_SECONDS = 0.02;
const AUDIO_BITRATE = 48_000;
/** Against an average frame. */
const KEYFRAME_SIZE = 3;
/** Frames vary by up to this share either way. */
const SIZE_SPREAD = 0.25;
/** Each frame closes this share of the gap to the rate asked for: about 100 ms to react (RFC 8867 §4.3). */
const RESPONSE = 0.3;

export const LADDERS = ["live", "ladder", "fixed"] as const;

/** One adjustable encoder; three of them, as the test picture has; or three at fixed rates. */
export type LadderKind = (typeof LADDERS)[number];

function renditionsOf(kind: LadderKind, top: number): Rendition[] {
  const rung = (height: number, share: number, leastShare?: number): Rendition => ({
    codec: "model",
    width: (height * 16) / 9,
    height,
    bitrate: share * top,
    minBitrate: leastShare && leastShare * top,
  });
  if (kind === "live") return [rung(360, 1, 0.02)];
  if (kind === "ladder") return [rung(180, 0.14, 0.04), rung(270, 0.32, 0.1), rung(360, 1, 0.24)];
  return [rung(180, 0.1), rung(270, 0.35), rung(360, 1)];
}

/** Frames with the sizes and timing of a real-time encoder's, and nothing in them. */
export class ModelEncoder implements EncoderControl {
  readonly catalog: Catalog;
  readonly #states: { asked: number; rate: number; debt: number; key: boolean }[];
  #watched: readonly number[] = [];

  /** `bitrate` is the top rendition's. */
  constructor(kind: LadderKind, bitrate: number) {
    const video = renditionsOf(kind, bitrate);
    this.catalog = {
      video,
      audio: { codec: "opus", sampleRate: 48_000, channels: 2, bitrate: AUDIO_BITRATE },
    };
    this.#states = video.map(({ bitrate }) => ({ asked: bitrate, rate: 0, debt: 0, key: true }));
  }

  start(sink: FrameSink, time: Timetable, random: Random, active: () => boolean = () => true): void {
    sink.setCatalog(this.catalog);
    const audio = new Uint8Array((AUDIO_BITRATE * AUDIO_FRAME_SECONDS) / 8);
    const picture = new Uint8Array(Math.ceil((this.catalog.video.at(-1) as Rendition).bitrate / 8));
    time.every(AUDIO_FRAME_SECONDS, (timestamp) => {
      if (active()) sink.pushAudio({ timestamp, key: true, data: audio });
    });
    time.every(1 / FRAME_RATE, (timestamp: Micros) => {
      if (!active()) return;
      for (const rendition of this.#watched) {
        const { key, size } = this.#encode(rendition, random);
        sink.pushVideo({ timestamp, key, data: picture.subarray(0, size) }, rendition);
      }
    });
  }

  requestKeyframe(rendition: number): void {
    const state = this.#states[rendition];
    if (state) state.key = true;
  }

  setBitrate(rendition: number, bitrate: number): void {
    const state = this.#states[rendition];
    if (state) state.asked = bitrate;
  }

  setWatched(renditions: readonly number[]): void {
    this.#watched = renditions;
  }

  #encode(rendition: number, random: Random): { key: boolean; size: number } {
    const state = this.#states[rendition];
    if (!state) throw new RangeError(`no rendition ${rendition}`);
    const { key } = state;
    state.key = false;
    state.rate += (state.asked - state.rate) * (key ? 1 : RESPONSE);
    const mean = state.rate / 8 / FRAME_RATE;
    const planned = key ? KEYFRAME_SIZE * mean : Math.max(mean / 2, mean - state.debt / 10);
    const size = Math.ceil(planned * (1 + SIZE_SPREAD * (2 * random() - 1)));
    state.debt += size - mean;
    return { key, size };
  }
}
