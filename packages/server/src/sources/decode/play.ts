import { Readable } from "node:stream";
import type { LadderEncoder, RawFormat } from "../encode/ladder-encoder.ts";
import { Pacer } from "../encode/pacer.ts";
import { PACKET_MICROS, PACKET_SAMPLES, SAMPLE_RATE } from "../encode/sound-encoder.ts";
import { type Beat, beats } from "../encode/timeline.ts";
import {
  CHANNELS,
  type Decoding,
  durationOf,
  type RawPacket,
  type RawPicture,
  type RawSound,
} from "./decoding.ts";

/** Packets decoded ahead, to ride out a slow frame. */
const READ_AHEAD = 16;
/** When one track is this far ahead of the present, the other has a gap and is not waited for. */
const MAX_SKEW_MICROS = 700_000;
/** The same, for tracks of very many small packets. */
const MAX_QUEUED = 256;

/** Plays a recording at the speed of the clock and a steady frame rate. Gaps become stills and silence. */
export async function playRecording(
  { format, packets }: Pick<Decoding, "format" | "packets">,
  encoder: LadderEncoder,
  signal: AbortSignal,
): Promise<void> {
  const pacer = new Pacer(signal);
  const sampler = new Sampler(format, packets);
  encoder.setFormat(format);
  try {
    for (const beat of beats(format.picture?.framerate, format.channels !== undefined)) {
      const more = await sampler.readUpTo(beat);
      await pacer.until(beat.due);
      if (!more) return;
      if (beat.kind === "sound") {
        encoder.pushSound(sampler.soundAt(beat.timestamp), beat.timestamp);
      } else {
        const shown = sampler.pictureAt(beat.timestamp);
        if (shown) encoder.pushPicture(shown.picture, beat.timestamp);
      }
    }
  } finally {
    encoder.pause();
    sampler.close();
  }
}

/** Answers what is seen and heard at each of a rising series of instants. */
class Sampler {
  readonly #buffer: Readable;
  readonly #packets: AsyncIterator<RawPacket>;
  readonly #frameMicros: number;
  /** The first is the one on show. */
  readonly #pictures: RawPicture[] = [];
  #sounds: RawSound[] = [];
  /** The encoder may still hold the picture that it was last given. */
  #shown: RawPicture | undefined;
  /** How far each track has been read. */
  readonly #end = { picture: Number.NEGATIVE_INFINITY, sound: Number.NEGATIVE_INFINITY };

  constructor(format: RawFormat, packets: AsyncIterable<RawPacket>) {
    this.#frameMicros = 1e6 / (format.picture?.framerate ?? 1);
    this.#buffer = Readable.from(packets, { highWaterMark: READ_AHEAD });
    this.#packets = this.#buffer[Symbol.asyncIterator]();
  }

  /** Resolves to false if the recording is over by then. */
  async readUpTo({ kind, timestamp }: Beat): Promise<boolean> {
    const needed = timestamp + (kind === "sound" ? PACKET_MICROS : 1.2 * this.#frameMicros);
    while (this.#end[kind] < needed && this.#furthest < timestamp + MAX_SKEW_MICROS) {
      this.#discardBefore(timestamp - PACKET_MICROS);
      if (this.#pictures.length + this.#sounds.length >= MAX_QUEUED) break;
      const { done, value: packet } = await this.#packets.next();
      if (done) return timestamp + 1000 < this.#furthest;
      if (packet.kind === "sound") this.#sounds.push(packet);
      else this.#pictures.push(packet);
      this.#end[packet.kind] =
        packet.timestamp + (packet.kind === "sound" ? durationOf(packet.samples) : this.#frameMicros);
    }
    return true;
  }

  pictureAt(timestamp: number): RawPicture | undefined {
    // A little early counts as on time, since containers round.
    this.#discardPicturesBefore(timestamp + 0.2 * this.#frameMicros);
    if (this.#shown !== this.#pictures[0]) this.#shown?.release?.();
    this.#shown = this.#pictures[0];
    return this.#shown;
  }

  soundAt(timestamp: number): Float32Array {
    const packet = new Float32Array(PACKET_SAMPLES * CHANNELS);
    for (const sound of this.#sounds) {
      const offset = CHANNELS * Math.round(((sound.timestamp - timestamp) * SAMPLE_RATE) / 1e6);
      if (offset >= packet.length) continue;
      packet.set(sound.samples.subarray(Math.max(-offset, 0), packet.length - offset), Math.max(offset, 0));
    }
    this.#discardBefore(timestamp);
    return packet;
  }

  close(): void {
    for (const picture of new Set([this.#shown, ...this.#pictures])) picture?.release?.();
    this.#buffer.destroy();
  }

  get #furthest(): number {
    return Math.max(this.#end.picture, this.#end.sound);
  }

  #discardBefore(timestamp: number): void {
    this.#discardPicturesBefore(timestamp);
    this.#sounds = this.#sounds.filter((sound) => sound.timestamp + durationOf(sound.samples) > timestamp);
  }

  #discardPicturesBefore(timestamp: number): void {
    while ((this.#pictures[1]?.timestamp ?? Number.POSITIVE_INFINITY) <= timestamp) {
      const past = this.#pictures.shift();
      if (past !== this.#shown) past?.release?.();
    }
  }
}
