import { expect, test } from "vitest";
import { Outages } from "./outages.ts";

test("a path that keeps failing is given up ever later, and gets Quick-Start seldom", () => {
  const outages = new Outages("video", 0);
  const [reopened, quickStarts] = [[], []];
  for (let now = 0; now < 60e6; now += 100_000) {
    if (!outages.isDown(reopened.at(-1) ?? 0, 100_000, now)) continue;
    reopened.push(now);
    if (outages.onReopen(now)) quickStarts.push(now);
  }
  expect(reopened.slice(0, 5)).toEqual([0.8e6, 2.3e6, 5.2e6, 10.9e6, 16.6e6]);
  expect(quickStarts).toHaveLength(1);
});

test("connections that last end the back-off", () => {
  const outages = new Outages("video", 0);
  expect(outages.onReopen(10e6)).toBe(true);
  expect(outages.isDown(12e6, 100_000, 12.8e6)).toBe(false);
  expect(outages.isDown(40e6, 100_000, 40.8e6)).toBe(true);
  expect(outages.onReopen(40.8e6)).toBe(true);
});
