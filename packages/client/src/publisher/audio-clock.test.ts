import { expect, test } from "vitest";
import { AudioClock } from "./audio-clock.ts";

/** Feeds 10 ms blocks, and gives the timestamps of the 20 ms packets. */
function stamp(packets: number, capturedAt: (block: number) => number) {
  const clock = new AudioClock();
  return Array.from({ length: packets }, (_, n) => {
    clock.onInput(capturedAt(2 * n), 10_000);
    clock.onInput(capturedAt(2 * n + 1), 10_000);
    return clock.onOutput(20_000);
  });
}

test("steps evenly through jitter, and stays on our clock through drift", () => {
  const stamps = stamp(5000, (block) => 5e6 + block * 10_002 + (block % 3) * 3000);
  const steps = stamps.slice(1).map((at, n) => at - stamps[n]);
  expect(Math.max(...steps) - Math.min(...steps)).toBeLessThan(100);
  expect(Math.abs(stamps[4999] - (5e6 + 4999 * 20_004 + 3000))).toBeLessThan(1000);
});

test("jumps over sound that was never captured", () => {
  const stamps = stamp(20, (block) => block * 10_000 + (block >= 20 ? 300_000 : 0));
  expect(stamps.slice(9, 12)).toEqual([180_000, 500_000, 520_000]);
});
