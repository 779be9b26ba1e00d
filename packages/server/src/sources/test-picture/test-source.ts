import { i420Frame } from "../encode/codecs.ts";
import { EncodedSource } from "../encode/encoded-source.ts";
import type { LadderOptions } from "../encode/ladder.ts";
import type { LadderEncoder } from "../encode/ladder-encoder.ts";
import { Pacer } from "../encode/pacer.ts";
import { PACKET_SAMPLES, SAMPLE_RATE } from "../encode/sound-encoder.ts";
import { beats } from "../encode/timeline.ts";
import type { Source } from "../source.ts";
import { HEIGHT, Painter, PIP_MS, WIDTH } from "./painter.ts";

const FRAMERATE = 30;

/** A moving picture with the time of day drawn in it, and a tone with a pip on each second. */
export function testSource(options: LadderOptions = {}): Source {
  return new EncodedSource({ play }, options);
}

async function play(encoder: LadderEncoder, signal: AbortSignal): Promise<void> {
  const painter = new Painter();
  const pacer = new Pacer(signal);
  // The first painting is slow, and no viewer should wait for it.
  painter.paint(Date.now());
  encoder.setFormat({ picture: { width: WIDTH, height: HEIGHT, framerate: FRAMERATE }, channels: 1 });
  // The time of day at timestamp 0. It moves only after a stall or a change of the clock.
  let epoch = 0;
  for (const { kind, timestamp, due } of beats(FRAMERATE, true)) {
    await pacer.until(due);
    const measured = Date.now() - due / 1000;
    if (measured < epoch || measured > epoch + 400) epoch = measured;
    const time = epoch + timestamp / 1000;
    if (kind === "sound") encoder.pushSound(tone(timestamp, time), timestamp);
    else encoder.pushPicture(() => i420Frame(encoder.codecs, painter.paint(time), WIDTH, HEIGHT), timestamp);
  }
}

/** One packet of a quiet 440 Hz, with the octave above swelling and fading as each second begins. */
function tone(timestamp: number, time: number): Float32Array {
  const samples = new Float32Array(PACKET_SAMPLES);
  for (let index = 0; index < samples.length; index++) {
    const phase = 2 * Math.PI * 440 * ((timestamp % 1e6) / 1e6 + index / SAMPLE_RATE);
    const intoPip = ((time + (1000 * index) / SAMPLE_RATE) % 1000) / PIP_MS;
    const pip = intoPip < 1 ? Math.sin(Math.PI * intoPip) * Math.sin(2 * phase) : 0;
    samples[index] = 0.06 * Math.sin(phase) + 0.2 * pip;
  }
  return samples;
}
