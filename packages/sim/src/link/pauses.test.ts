import { expect, test } from "vitest";
import type { LinkSettings } from "./settings.ts";
import { probe } from "./testing/probe.ts";

const WIFI: LinkSettings = { pauseMs: 200, pauseEverySeconds: 1.8 };

function run(link: LinkSettings, seconds: number, seed = 1, perSecond = 100) {
  const { time, forward, send, arrivalsMs } = probe(link, seed);
  time.every(1 / perSecond, () => send(1));
  time.run(seconds);
  const resumedMs = arrivalsMs.filter((ms, i) => ms - arrivalsMs[i - 1] > 150);
  return { ...forward.between(), resumedMs };
}

test.each([{}, { mbps: 50 }, { trace: [1, 1, 1] }])("stops as set and loses nothing, on %j", (capacity) => {
  const { resumedMs, queueDelayMs, dropped, lost } = run({ ...capacity, ...WIFI }, 400);
  expect(resumedMs.length).toBeGreaterThan(170);
  expect(resumedMs.length).toBeLessThan(230);
  // A tenth of the packets meet a pause, and wait for 0 to 200 ms.
  expect(queueDelayMs.p50).toBeLessThanOrEqual(1);
  expect(Math.abs(queueDelayMs.p95 - 100)).toBeLessThan(20);
  expect(Math.abs(queueDelayMs.p99 - 180)).toBeLessThan(20);
  expect(dropped + lost).toBe(0);
});

test("a pause longer than the queue overflows it", () => {
  const { dropped, resumedMs } = run({ ...WIFI, mbps: 2.4, queueMs: 50 }, 100);
  // Of the 20 packets in a pause, the queue holds 11.
  expect(Math.abs(dropped / resumedMs.length - 9)).toBeLessThan(1.5);
});

test("the seed decides when, whatever the traffic", () => {
  const times = (seed: number, perSecond: number) =>
    run({ pauseMs: 200, loss: 0.01 }, 30, seed, perSecond).resumedMs;
  expect(times(7, 100).length).toBeGreaterThan(2);
  expect(times(7, 100)).toEqual(times(7, 300));
  expect(times(7, 100)).not.toEqual(times(8, 100));
});

test("turning pauses off releases what waits", () => {
  const { time, forward, send, arrivalsMs } = probe({ pauseMs: 60_000, pauseEverySeconds: 0.01 });
  time.run(1);
  send(2);
  time.run(1);
  forward.configure({ pauseMs: 0 });
  time.run(1);
  expect(arrivalsMs).toEqual([2000, 2000]);
});
