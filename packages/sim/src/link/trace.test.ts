import { expect, test } from "vitest";
import type { LinkSettings } from "./settings.ts";
import { probe } from "./testing/probe.ts";

/** 12 Mbit/s for a second, then nothing for a second: a mean of 6. */
const FADING = [...Array(999).keys(), 2000];

test("packets leave at the trace's times, and it loops at the last", () => {
  const { time, send, arrivalsMs } = probe({ trace: [0, 5, 5, 20], delayMs: 100 });
  send(7);
  time.run(1);
  expect(arrivalsMs).toEqual([100, 105, 105, 120, 120, 125, 125]);
});

test("packets share an opportunity or span two, and unused ones are gone", () => {
  const { time, send, arrivalsMs } = probe({ trace: [10] });
  send(4, 600);
  time.run(0.095);
  send(2);
  time.run(1);
  expect(arrivalsMs).toEqual([10, 10, 20, 20, 100, 110]);
});

test("starts at its offset, even beyond the first loop", () => {
  const { time, send, arrivalsMs } = probe({ trace: [100, 700, 1000], traceStartSeconds: 2.5 });
  send(1);
  time.run(1);
  expect(arrivalsMs).toEqual([200]);
});

test("delivers what it offers, and use is measured against that", () => {
  const { time, forward, send } = probe({ trace: FADING });
  time.every(0.0005, () => send(1, 1000));
  time.run(10);
  expect(forward.between(2, 10).capacityMbps).toBeCloseTo(6, 6);
  expect(forward.between(2, 10).use).toBeCloseTo(1, 3);
  expect(forward.between(2, 3).mbps).toBeCloseTo(12, 1);
  expect(forward.between(3, 4)).toMatchObject({ capacityMbps: 0, mbps: 0, use: Number.NaN });
});

test("the queue holds queueMs at the mean rate, and a fade counts as waiting", () => {
  const { time, forward, send } = probe({ trace: FADING, traceStartSeconds: 1, queueMs: 100 });
  expect(send(200)).toBe(51);
  time.run(2);
  expect(forward.between().queueDelayMs).toMatchObject({ count: 51, max: 1049 });
});

test("a trace and a rate displace each other live, without waiting out a fade", () => {
  const { time, forward, send, arrivalsMs } = probe({ mbps: 2 });
  time.run(1);
  forward.configure({ trace: [100, 60_000], queueMs: 60_000 });
  send(2);
  time.run(1);
  forward.configure({ mbps: 12 });
  time.run(1);
  expect(arrivalsMs).toEqual([1100, 2001]);
  expect(forward.settings.trace).toEqual([]);
  expect(forward.between().capacityMbps).toBeCloseTo((2 + 0.012 + 12) / 3, 6);
});

test.each([
  [{ trace: [5, 3] }, "link.trace entry 1 is less than the 5 before it"],
  [{ trace: [1.5] }, "link.trace entry 0 is not a whole number"],
  [{ trace: [0] }, "link.trace must not end at 0"],
  [{ trace: "lte.down" }, "link.trace must be a list of milliseconds"],
  [{ trace: [1], mbps: 2 }, "link takes mbps or trace, not both"],
])("refuses %j", (link, message) => {
  expect(() => probe(link as LinkSettings)).toThrow(message);
});
