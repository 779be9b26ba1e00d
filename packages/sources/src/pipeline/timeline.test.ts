import * as fc from "fast-check";
import { expect, test } from "vitest";
import { driftingHour } from "../testing/drift.ts";
import { InputPacer } from "./pacer.ts";
import { Packetizer } from "./packetizer.ts";
import { Timeline } from "./timeline.ts";

const INTERVAL = { video: 40_000, audio: 21_333 };

/** Packets in the order of their capture. `at` is the true time of that. */
function capture(seconds: number) {
  const track = (kind) =>
    Array.from({ length: (seconds * 1e6) / INTERVAL[kind] }, (_, index) => ({
      kind,
      at: index * INTERVAL[kind],
    }));
  return [...track("video"), ...track("audio")].sort((a, b) => a.at - b.at);
}

/** Gives each packet its `error`: its time on the timeline, less its true time. */
function play(packets, stampOf, arrivalOf = ({ at }) => at, live = true) {
  const mended = [];
  const timeline = new Timeline(live, (what) => mended.push(what));
  const placed = packets.map((one) => ({
    ...one,
    error: timeline.place(one.kind, stampOf(one), arrivalOf(one)) - one.at,
  }));
  const last = (kind) => placed.findLast((one) => one.kind === kind).error;
  return { placed, mended, skew: last("video") - last("audio") };
}

const check = (property) => fc.assert(property, { seed: 1, numRuns: 200 });
const size = fc.oneof(fc.integer({ min: 2e6, max: 1e11 }), fc.constant(2 ** 33 / 0.09));
const jump = fc.tuple(size, fc.boolean()).map(([by, back]) => (back ? -by : by));
const moment = fc.integer({ min: 1e6, max: 6e6 });

test("a step of both clocks, a reset or a wrap leaves no jump and no skew, though each track has it at its own time", () =>
  check(
    fc.property(jump, moment, moment, fc.integer(), (by, video, audio, start) => {
      const from = { video, audio };
      const { placed, skew, mended } = play(
        capture(8),
        ({ kind, at }) => start + at + (at >= from[kind] ? by : 0),
      );
      expect(Math.max(...placed.map(({ error }) => Math.abs(error)))).toBeLessThan(1000);
      expect(Math.abs(skew)).toBeLessThan(1000);
      expect(mended).toHaveLength(1);
    }),
  ));

test("stray stamps of any size move nothing else", () =>
  check(
    fc.property(
      fc.array(
        fc.tuple(fc.integer({ min: 1, max: 50 }), fc.oneof(jump, fc.integer({ min: -2e6, max: 2e6 }))),
        { maxLength: 8 },
      ),
      (strays) => {
        const packets = capture(8);
        const errors = new Map(strays.map(([index, by]) => [packets[10 * index], by]));
        const { placed } = play(packets, (one) => one.at + (errors.get(one) ?? 0));
        expect(
          placed.filter(({ error }, index) => Math.abs(error) > (errors.has(packets[index]) ? 700_000 : 0)),
        ).toEqual([]);
      },
    ),
  ));

test("whatever the stamps, time never leaps ahead of the clock or falls far back", () =>
  check(
    fc.property(
      fc.array(fc.oneof(fc.constant(0), jump), { minLength: 1, maxLength: 30 }),
      fc.boolean(),
      (offsets, live) => {
        let index = 0;
        const { placed } = play(
          capture(3),
          ({ at }) => at + offsets[index++ % offsets.length],
          undefined,
          live,
        );
        const bound = live ? 2.5e6 : 61e6;
        const times = placed.map(({ at, error }) => at + error);
        expect(times.filter((time, i) => !(Math.abs(time - (times[i - 1] ?? 0)) <= bound))).toEqual([]);
      },
    ),
  ));

test("a track that comes late, pauses or has its own origin takes its true place", () =>
  check(
    fc.property(
      fc.constantFrom("video", "audio"),
      moment,
      moment,
      fc.oneof(fc.constant(0), jump),
      (late, a, b, origin) => {
        const isAbsent = ({ kind, at }) =>
          kind === late && (at < Math.min(a, b) || Math.abs(at - Math.max(a, b)) < 700_000);
        const { skew } = play(
          capture(8).filter((one) => !isAbsent(one)),
          ({ kind, at }) => at + (kind === late ? origin : 0),
        );
        expect(Math.abs(skew)).toBeLessThan(1000);
      },
    ),
  ));

test("a stall of the network, and a recording's long gap, are not mended", () => {
  const stalled = play(
    capture(8),
    ({ at }) => at,
    ({ at }) => (at > 2e6 && at < 6e6 ? 6e6 : at),
  );
  const slides = play(
    [0, 20e6, 40e6].flatMap((at) => ["video", "audio"].map((kind) => ({ kind, at }))),
    ({ at }) => at,
    () => 0,
    false,
  );
  for (const { placed, mended } of [stalled, slides])
    expect([placed.filter(({ error }) => error), mended]).toEqual([[], []]);
});

test.each([200e-6, -200e-6])(
  "after an hour of clocks %f apart, sound and picture are within 60 ms and nothing waits",
  (drift) => {
    const { skew, longestWait } = driftingHour(drift);
    expect(Math.abs(skew)).toBeLessThan(60_000);
    expect(longestWait).toBeLessThanOrEqual(0);
  },
);

test("samples that drift from their stamps are followed, and none is lost", () => {
  const timestamps = [];
  const packetizer = new Packetizer(1, (_, timestamp) => timestamps.push(timestamp));
  const samples = new Float32Array(960);
  for (let index = 0; index < 180_000; index++) packetizer.push(samples, index * 20_004);
  expect(timestamps).toHaveLength(180_000);
  expect(Math.abs(timestamps.at(-1) - 179_999 * 20_004)).toBeLessThan(3000);
});

test("a backlog at the start is soon caught up with, but a fast sender is held to the clock", () => {
  const waitAtEnd = (arrivalOf) => {
    const pacer = new InputPacer(true);
    for (let time = 0; time <= 20e6; time += 40_000) pacer.onArrival(time, arrivalOf(time));
    return [pacer.waitFor(20e6, arrivalOf(20e6)) > 0, pacer.holding];
  };
  expect(waitAtEnd((time) => Math.max(0, time - 2e6))).toEqual([false, false]);
  expect(waitAtEnd((time) => time / 10)).toEqual([true, true]);
  expect(waitAtEnd((time) => time / 1.4)).toEqual([true, true]);
});
