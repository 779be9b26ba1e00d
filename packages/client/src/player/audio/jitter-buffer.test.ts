import * as fc from "fast-check";
import { expect, test } from "vitest";
import { JitterBuffer } from "./jitter-buffer.ts";

const RATE = 48_000;
const PACKET = 960;
const BLOCK = 128;
const ms = (milliseconds: number) => (milliseconds * RATE) / 1000;
const tone = (sample: number) => 0.5 * Math.sin((2 * Math.PI * 317 * sample) / RATE);
/** The tone's own steepest step from one sample to the next. */
const SLOPE = (0.5 * 2 * Math.PI * 317) / RATE;
/** Each sample's value tells which sample it is. */
const ramp = (sample: number) => sample / 2 ** 22;

interface Plan {
  seconds: number;
  signal?: (sample: number) => number;
  /** When packet n is due. */
  dueAt?: (n: number) => number;
  /** When it reaches the buffer; by default 40 ms before it is due. Infinity loses it. */
  arrivesAt?: (n: number, dueAt: number) => number;
  timestamp?: (n: number) => number;
}

function play({ seconds, signal = tone, ...plan }: Plan) {
  const { dueAt = (n) => ms(100) + n * PACKET, arrivesAt = (_, due) => due - ms(40) } = plan;
  const buffer = new JitterBuffer();
  const left = new Float32Array(seconds * RATE);
  const right = new Float32Array(seconds * RATE);
  let n = 0;
  for (let now = 0; now < left.length; now += BLOCK) {
    for (; arrivesAt(n, dueAt(n)) <= now || arrivesAt(n, dueAt(n)) === Infinity; n++) {
      if (arrivesAt(n, dueAt(n)) === Infinity) continue;
      const samples = Float32Array.from({ length: PACKET }, (_, i) => signal(n * PACKET + i));
      const timestamp = plan.timestamp?.(n) ?? n * PACKET;
      buffer.write({ left: samples, right: samples.map((value) => -value), timestamp, dueAt: dueAt(n) });
    }
    buffer.render(left.subarray(now, now + BLOCK), right.subarray(now, now + BLOCK), now);
  }
  let steepest = 0;
  for (let i = 1; i < left.length; i++) steepest = Math.max(steepest, Math.abs(left[i] - left[i - 1]));
  return {
    buffer,
    left,
    right,
    clicks: !(steepest < 1.5 * SLOPE),
    gapMs: (buffer.concealed * 1000) / RATE,
    /** For `ramp`: which sample of the source is heard at this time. */
    heard: (at: number) => left[at] * 2 ** 22,
    peak: (from: number, to: number) => Math.max(...left.subarray(from, to).map(Math.abs)),
  };
}

test("plays each sample of each channel when it is due, unchanged", () => {
  const run = play({ seconds: 1 });
  expect(run.peak(0, ms(100))).toBe(0);
  for (const at of [ms(200), ms(555), ms(999)]) {
    expect(run.left[at]).toBeCloseTo(tone(at - ms(100)), 5);
    expect(run.right[at]).toBeCloseTo(-tone(at - ms(100)), 5);
  }
  expect(run).toMatchObject({ clicks: false, gapMs: 0 });
  expect(run.buffer.played / ms(900)).toBeCloseTo(1, 3);
});

test.each([170, -170, 2000])("follows a clock that drifts by %i ppm, with no gap and no splice", (ppm) => {
  const stretch = 1 + ppm / 1e6;
  const run = play({ seconds: 20, signal: ramp, dueAt: (n) => ms(100) + n * PACKET * stretch });
  const at = ms(19_900);
  expect(Math.abs(run.heard(at) - (at - ms(100)) / stretch)).toBeLessThan(ms(1.5));
  expect(run.gapMs).toBe(0);
  for (let from = ms(200); from < at; from += ms(100)) {
    expect(Math.abs(run.heard(from + ms(100)) - run.heard(from) - ms(100))).toBeLessThan(ms(0.3));
  }
});

test.each([6, -12, 30, -30, 300])("takes up a buffer that changes by %i ms, without a click", (change) => {
  const dueAt = (n: number) => ms(100) + n * PACKET + (n >= 50 ? ms(change) : 0);
  const arrivesAt = (n: number) => n * PACKET;
  expect(play({ seconds: 4, dueAt, arrivesAt }).clicks).toBe(false);
  const run = play({ seconds: 4, dueAt, arrivesAt, signal: ramp });
  expect(Math.abs(run.heard(ms(3900)) - ms(3800 - change))).toBeLessThan(ms(1));
  expect(Math.abs(run.buffer.lateness)).toBeLessThan(ms(1));
  if (change < 40) expect(run.gapMs).toBe(0);
});

test("waits in silence for a much longer buffer, and repeats nothing", () => {
  const dueAt = (n: number) => ms(100) + n * PACKET + (n >= 50 ? ms(300) : 0);
  const run = play({ seconds: 2, dueAt, arrivesAt: (n) => n * PACKET });
  expect(run.peak(ms(1100), ms(1290))).toBe(0);
  expect(run.gapMs).toBeCloseTo(300, -1);
});

test("covers a lost packet with the sound before it, and counts the gap", () => {
  const run = play({ seconds: 1, arrivesAt: (n, due) => (n === 20 ? Infinity : due - ms(60)) });
  for (let at = ms(500); at < ms(520); at++) expect(run.left[at]).toBeCloseTo(tone(at - ms(100)), 1);
  expect(run.left[ms(600)]).toBeCloseTo(tone(ms(500)), 2);
  expect(run.gapMs).toBeCloseTo(20, 0);
  expect(run.clicks).toBe(false);
});

test("fades out in an outage, and comes back on time", () => {
  const run = play({ seconds: 4, arrivesAt: (n, due) => (n >= 25 && n < 150 ? Infinity : due - ms(40)) });
  expect(run.peak(ms(700), ms(3090))).toBe(0);
  expect(run.left[ms(3500)]).toBeCloseTo(tone(ms(3400)), 2);
  expect(run.gapMs).toBeCloseTo(2500, -1);
  expect(run.clicks).toBe(false);
});

test.each([
  ["jitter", (n: number) => n * PACKET + (n % 2) * ms(7)],
  ["jump ahead", (n: number) => n * PACKET + (n > 20 ? 1e9 : 0)],
  ["jump back", (n: number) => n * PACKET - (n > 20 ? 1e9 : 0)],
])("makes no gap of timestamps that %s", (_, timestamp) => {
  expect(play({ seconds: 1, timestamp })).toMatchObject({ clicks: false, gapMs: 0 });
});

test("never clicks, whatever is lost, late or moved", async () => {
  const fate = fc.record({ lost: fc.nat(5), late: fc.nat(70), move: fc.integer({ min: -60, max: 60 }) });
  await fc.assert(
    fc.property(fc.array(fate, { minLength: 50, maxLength: 50 }), (fates) => {
      const run = play({
        seconds: 1,
        dueAt: (n) => ms(100) + n * PACKET + ms(fates[n - (n % 7)]?.move ?? 0),
        arrivesAt: (n, due) => (fates[n]?.lost === 0 ? Infinity : due - ms(40) + ms(fates[n]?.late ?? 0)),
      });
      expect(run.clicks).toBe(false);
    }),
    { seed: 1, numRuns: 40 },
  );
});
