import type { AudioEncoder } from "@napi-rs/webcodecs";
import type { AudioTrack } from "@weir/media";
import { bytesOf, type Codecs } from "./codecs.ts";
import type { EncoderOutput } from "./rendition-encoder.ts";

export const SAMPLE_RATE = 48_000;
export const PACKET_MICROS = 20_000;
export const PACKET_SAMPLES = (SAMPLE_RATE * PACKET_MICROS) / 1e6;

/** Opus looks 312 samples ahead, so what a packet decodes to is that much older than its input. */
const LOOKAHEAD_MICROS = 6500;

export function opusTrack(channels: number): AudioTrack {
  return { codec: "opus", sampleRate: SAMPLE_RATE, channels, bitrate: channels === 1 ? 32_000 : 64_000 };
}

/** Turns gapless 48 kHz samples, given in any amounts, into 20 ms Opus packets. */
export class SoundEncoder {
  readonly #codecs: Codecs;
  readonly #channels: number;
  readonly #encoder: AudioEncoder;
  readonly #packet: Float32Array;
  #filled = 0;
  /** Of the packets in the encoder, oldest first. */
  readonly #timestamps: number[] = [];

  constructor(codecs: Codecs, track: AudioTrack, output: EncoderOutput) {
    this.#codecs = codecs;
    this.#channels = track.channels;
    this.#packet = new Float32Array(PACKET_SAMPLES * track.channels);
    this.#encoder = new codecs.AudioEncoder({
      output: (chunk) => {
        const timestamp = this.#timestamps.shift();
        if (timestamp !== undefined) output.frame({ timestamp, key: true, data: bytesOf(chunk) });
      },
      error: (error) => output.error(error),
    });
    const { codec, sampleRate, channels, bitrate } = track;
    this.#encoder.configure({ codec, sampleRate, numberOfChannels: channels, bitrate });
  }

  /** `samples` are interleaved, and `timestamp` is that of the first. */
  encode(samples: Float32Array, timestamp: number): void {
    for (let read = 0; read < samples.length; ) {
      const part = samples.subarray(read, read + this.#packet.length - this.#filled);
      this.#packet.set(part, this.#filled);
      this.#filled += part.length;
      read += part.length;
      if (this.#filled < this.#packet.length) return;
      this.#filled = 0;
      this.#encodePacket(Math.round(timestamp + (read / this.#channels / SAMPLE_RATE) * 1e6) - PACKET_MICROS);
    }
  }

  close(): void {
    this.#timestamps.length = 0;
    if (this.#encoder.state === "configured") this.#encoder.close();
  }

  #encodePacket(timestamp: number): void {
    const data = new this.#codecs.AudioData({
      format: "f32",
      sampleRate: SAMPLE_RATE,
      numberOfChannels: this.#channels,
      numberOfFrames: PACKET_SAMPLES,
      timestamp,
      data: new Uint8Array(this.#packet.buffer),
    });
    this.#timestamps.push(timestamp - LOOKAHEAD_MICROS);
    this.#encoder.encode(data);
    data.close();
  }
}
