import { expect, test } from "vitest";
import { Network } from "../carrier/network.ts";
import type { LinkSettings } from "./settings.ts";

/** Offers numbered packets of 1,250 bytes with headers: 10,000 bits, so 100 a second make 1 Mbit/s. */
function offer(link: LinkSettings, perSecond: number, seconds: number, seed = 1) {
  const { time, forward } = new Network({ seed, link });
  const arrivals: { number: number; delayMs: number }[] = [];
  const send = forward.route<[number, number]>(([number, sentAt]) =>
    arrivals.push({ number, delayMs: (time.now() - sentAt) / 1000 }),
  );
  let sent = 0;
  time.every(1 / perSecond, (now) => send([sent++, now], 1222));
  time.run(seconds);
  const numbers = arrivals.map(({ number }) => number);
  const overtaken = numbers.filter((number, i) => number < numbers[i - 1]).length;
  return { time, forward, numbers, overtaken, delays: arrivals.map(({ delayMs }) => delayMs) };
}

test("a packet takes its transmission time plus the delay", () => {
  expect(new Set(offer({ mbps: 2, delayMs: 30 }, 10, 2).delays)).toEqual(new Set([35]));
});

test("overload fills the queue to its length in time and drops the rest, at each step of capacity", () => {
  const { forward } = offer(
    {
      mbps: [
        [0, 1],
        [10, 0.5],
      ],
      queueMs: 200,
    },
    200,
    20,
  );
  for (const [from, mbps] of [
    [2, 1],
    [12, 0.5],
  ]) {
    const window = forward.between(from, from + 8);
    expect(window.mbps).toBeCloseTo(mbps, 2);
    expect(window.use).toBeCloseTo(1, 2);
    expect(window.queueDelayMs.p50).toBeGreaterThan(175);
    expect(window.queueDelayMs.max).toBeLessThanOrEqual(200);
    expect(window.dropped / window.packets).toBeCloseTo(1 - mbps / 2, 2);
  }
  expect(forward.between(5, 15).capacityMbps).toBeCloseTo(0.75);
});

test.each([
  [1, 1 / 0.95],
  [4, 4],
])("5%% loss with burstLength %d comes in runs of %d", (burstLength, runLength) => {
  const { forward, numbers } = offer({ loss: 0.05, burstLength }, 1000, 60);
  const { lost, packets } = forward.between();
  const runs = numbers.filter((number, i) => number > numbers[i - 1] + 1).length;
  expect(lost / packets).toBeCloseTo(0.05, 2);
  expect(lost / runs / runLength).toBeCloseTo(1, 1);
});

test("jitter stays within its bound, and reorders only when told to", () => {
  const link = { mbps: 10, delayMs: 20, jitterMs: 30 };
  const kept = offer(link, 500, 10);
  expect(kept.overtaken).toBe(0);
  expect(Math.max(...kept.delays)).toBeLessThanOrEqual(51.001);
  expect(Math.max(...kept.delays)).toBeGreaterThan(45);
  expect(offer({ ...link, jitterReorders: true }, 500, 10).overtaken).toBeGreaterThan(1000);
});

test("reorders and duplicates the stated share", () => {
  expect(offer({ reorder: 0.02 }, 1000, 10).overtaken / 200).toBeCloseTo(1, 0);
  const { numbers } = offer({ duplicate: 0.1 }, 1000, 10);
  expect(numbers.length / new Set(numbers).size).toBeCloseTo(1.1, 1);
});

test("settings change live, and an outage counts from when it was set", () => {
  const { time, forward } = offer({ mbps: 2, delayMs: 5 }, 100, 5);
  forward.configure({ mbps: 0.5, outages: [[5, 7]] });
  time.run(10);
  expect(forward.settings.delayMs).toBe(5);
  const rates = [
    [0, 5],
    [6, 10],
    [10, 12],
    [13, 15],
  ].map(([from, to]) => forward.between(from, to).mbps.toFixed(1));
  expect(rates).toEqual(["1.0", "0.5", "0.0", "0.5"]);
});

test("the seed decides the run", () => {
  const run = (seed: number) => offer({ loss: 0.1, jitterMs: 10 }, 100, 2, seed).delays;
  expect(run(7)).toEqual(run(7));
  expect(run(7)).not.toEqual(run(8));
});

test.each([
  [{ loss: 5 }, "link.loss must be a number from 0 to 1, not 5"],
  [{ delayMs: Number.NaN }, "link.delayMs must be a number from 0 to 60000, not NaN"],
  [{ mbps: [[5, 1]] }, "link.mbps must start at 0 seconds"],
  [{ outages: [[3, 1]] }, "link.outages.0 must end after it starts"],
  [{ delay: 3 }, "link.delay is not a setting"],
])("refuses %j", (link, message) => {
  expect(() => new Network({ link: link as LinkSettings })).toThrow(message);
});
