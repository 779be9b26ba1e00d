import { expect, test } from "vitest";
import { ClockOffset } from "./clock-offset.ts";

function observe(clock: ClockOffset, from: number, to: number, offset: number) {
  for (let now = from; now < to; now += 10_000) clock.observe(now - offset - (now % 70_000), now);
}

test("takes the reading that waited least", () => {
  const clock = new ClockOffset();
  observe(clock, 0, 5e6, 123_456);
  expect(clock.value).toBe(123_456);
});

test("follows a device that falls behind within two seconds, and one that was paused at once", () => {
  const clock = new ClockOffset();
  observe(clock, 0, 3e6, 1000);
  observe(clock, 3e6, 5e6, 91_000);
  expect(clock.value).toBe(91_000);
  clock.observe(5e6, 60e6);
  expect(clock.value).toBe(55e6);
});
