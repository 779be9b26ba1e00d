import type { Micros } from "@weir/dccp";
import type { AudioTrack, Frame } from "@weir/media";
import { ClockOffset } from "../worker/clock-offset.ts";
import { SAMPLE_RATE } from "../worker/sample-rate.ts";
import { AudioClock } from "./audio-clock.ts";

const PACKET_DURATION: Micros = 20_000;
/** Opus gives each sample back this much later than it took it. */
const LOOK_AHEAD: Micros = 6500;
/** Blocks of captured audio that may wait for the encoder. */
const MAX_BACKLOG = 50;

export interface EncoderListener<Track> {
  /** Called before the first frame, and whenever the format changes. */
  onTrack(track: Track): void;
  onFrame(frame: Frame): void;
  onError(error: unknown): void;
}

export function bytesOf(chunk: EncodedAudioChunk | EncodedVideoChunk): Uint8Array {
  const data = new Uint8Array(chunk.byteLength);
  chunk.copyTo(data);
  return data;
}

/** Captured audio in, Opus out, stamped with the time of capture on the scheduler's clock. */
export class AudioTrackEncoder {
  framesEncoded = 0;
  readonly #bitrate: number;
  readonly #listener: EncoderListener<AudioTrack>;
  #captureClock = new ClockOffset();
  #current: { encoder: AudioEncoder; clock: AudioClock; format: string } | undefined;

  constructor(bitrate: number, listener: EncoderListener<AudioTrack>) {
    this.#bitrate = bitrate;
    this.#listener = listener;
  }

  /** The audio comes from another track, with a clock of its own. */
  onNewTrack(): void {
    this.#captureClock = new ClockOffset();
  }

  /** Closes `audio`. */
  push(audio: AudioData, now: Micros): void {
    const { sampleRate, numberOfChannels, numberOfFrames, timestamp } = audio;
    const format = `${sampleRate} ${numberOfChannels}`;
    if (format !== this.#current?.format) this.#start(audio, format);
    const duration = (numberOfFrames * 1e6) / sampleRate;
    this.#captureClock.observe(timestamp + duration, now);
    if (
      this.#current?.encoder.state === "configured" &&
      this.#current.encoder.encodeQueueSize < MAX_BACKLOG
    ) {
      this.#current.clock.onInput(timestamp + this.#captureClock.value, duration);
      this.#current.encoder.encode(audio);
    }
    audio.close();
  }

  close(): void {
    if (this.#current?.encoder.state === "configured") this.#current.encoder.close();
  }

  #start({ sampleRate, numberOfChannels }: AudioData, format: string): void {
    this.close();
    const clock = new AudioClock();
    const encoder = new AudioEncoder({
      output: (chunk) => {
        this.framesEncoded++;
        this.#listener.onFrame({
          timestamp: clock.onOutput(PACKET_DURATION) - LOOK_AHEAD,
          key: true,
          data: bytesOf(chunk),
        });
      },
      error: (error) => this.#listener.onError(error),
    });
    const bitrate = this.#bitrate;
    encoder.configure({
      codec: "opus",
      sampleRate,
      numberOfChannels,
      bitrate,
      opus: { frameDuration: PACKET_DURATION },
    });
    this.#current = { encoder, clock, format };
    this.#listener.onTrack({ codec: "opus", sampleRate: SAMPLE_RATE, channels: numberOfChannels, bitrate });
  }
}
