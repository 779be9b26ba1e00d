import type { AudioData } from "@napi-rs/webcodecs";
import { CHANNELS } from "../decode/decoding.ts";
import { SAMPLE_RATE } from "../encode/sound-encoder.ts";

const SAMPLE_TYPES = {
  u8: { Samples: Uint8Array, zero: 128, fullScale: 128 },
  s16: { Samples: Int16Array, zero: 0, fullScale: 2 ** 15 },
  s32: { Samples: Int32Array, zero: 0, fullScale: 2 ** 31 },
  f32: { Samples: Float32Array, zero: 0, fullScale: 1 },
};

/** Each channel as floats. The addon aborts the process if it is asked to convert them itself. */
export function planesOf(data: AudioData): Float32Array[] {
  const [type, planar] = String(data.format).split("-");
  const { Samples, zero, fullScale } = SAMPLE_TYPES[type as keyof typeof SAMPLE_TYPES];
  const stride = planar ? 1 : data.numberOfChannels;
  const samples = new Samples(data.numberOfFrames * stride);
  return Array.from({ length: data.numberOfChannels }, (_, channel) => {
    data.copyTo(new Uint8Array(samples.buffer), { planeIndex: planar ? channel : 0 });
    const first = planar ? 0 : channel;
    const plane = new Float32Array(data.numberOfFrames);
    for (let at = 0; at < plane.length; at++)
      plane[at] = ((samples[first + at * stride] as number) - zero) / fullScale;
    return plane;
  });
}

/** The speakers of each channel count, in WAVE order: left, right, centre, low, back centre, surrounds. */
const LAYOUTS = ["", "M", "LR", "LRC", "LRlr", "LRClr", "LRC_lr", "LRC_Blr", "LRC_lrlr"];
const HALF_POWER = Math.SQRT1_2;
/** Each speaker's share of the left and of the right, after ITU-R BS.775. */
const GAINS: Record<string, readonly [number, number]> = {
  M: [1, 1],
  L: [1, 0],
  R: [0, 1],
  C: [HALF_POWER, HALF_POWER],
  B: [0.5, 0.5],
  l: [HALF_POWER, 0],
  r: [0, HALF_POWER],
};

/** Mixes one array for each channel down to interleaved stereo that cannot clip. */
export function downmix(planes: readonly Float32Array[]): Float32Array {
  const speakers = [...(LAYOUTS[planes.length] ?? "LR")].map(
    (speaker) => GAINS[speaker] ?? ([0, 0] as const),
  );
  const total = speakers.reduce((sum, [left]) => sum + left, 0);
  const stereo = new Float32Array((planes[0]?.length ?? 0) * CHANNELS);
  for (const [channel, gains] of speakers.entries()) {
    const plane = planes[channel] as Float32Array;
    for (let at = 0; at < stereo.length; at++) {
      stereo[at] = (stereo[at] as number) + ((plane[at >> 1] as number) * (gains[at & 1] as number)) / total;
    }
  }
  return stereo;
}

const TAPS = 32;
const PHASES = 512;

/** Brings interleaved stereo to 48 kHz with a windowed sinc. */
export class Resampler {
  readonly rate: number;
  readonly #kernels: Float32Array;
  /** Input not yet used up. It starts with silence, so that the output is not shifted in time. */
  #input = new Float32Array((TAPS / 2 - 1) * CHANNELS);
  /** Of the next output's first tap, in input samples. */
  #position = 0;

  constructor(rate: number) {
    this.rate = rate;
    const cutoff = 0.94 * Math.min(1, SAMPLE_RATE / rate);
    this.#kernels = Float32Array.from({ length: PHASES * TAPS }, (_, index) => {
      const x = Math.PI * ((index % TAPS) - (TAPS / 2 - 1) - Math.floor(index / TAPS) / PHASES);
      const window = Math.cos(x / TAPS) ** 2;
      return window * (x === 0 ? cutoff : Math.sin(cutoff * x) / x);
    });
  }

  push(samples: Float32Array): Float32Array {
    if (this.rate === SAMPLE_RATE) return samples;
    const input = new Float32Array(this.#input.length + samples.length);
    input.set(this.#input);
    input.set(samples, this.#input.length);
    const step = this.rate / SAMPLE_RATE;
    const count = Math.max(0, Math.ceil((input.length / CHANNELS - TAPS - this.#position) / step));
    const output = new Float32Array(count * CHANNELS);
    for (let at = 0; at < output.length; at++) {
      const position = this.#position + (at >> 1) * step;
      const kernel = TAPS * Math.floor((position % 1) * PHASES);
      const first = CHANNELS * Math.floor(position) + (at & 1);
      let sum = 0;
      for (let tap = 0; tap < TAPS; tap++) {
        sum += (this.#kernels[kernel + tap] as number) * (input[first + CHANNELS * tap] as number);
      }
      output[at] = sum;
    }
    const next = this.#position + count * step;
    this.#input = input.slice(CHANNELS * Math.floor(next));
    this.#position = next % 1;
    return output;
  }
}
