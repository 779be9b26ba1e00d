import { expect, test } from "vitest";
import { ClockOffset } from "./clock-offset.ts";

function observe(clock: ClockOffset, from: number, to: number, offset: number) {
  for (let now = from; now < to; now += 10_000) clock.observe(now - offset - (now % 30_000), now);
}

test("takes the reading that waited least", () => {
  const clock = new ClockOffset();
  observe(clock, 0, 5e6, 123_456);
  expect(clock.value).toBe(123_456);
});

test("follows a device that falls behind within two seconds, and one that was paused at once", () => {
  const clock = new ClockOffset();
  observe(clock, 0, 3e6, 1000);
  observe(clock, 3e6, 5e6, 31_000);
  expect(clock.value).toBe(31_000);
  clock.observe(5e6, 60e6);
  expect(clock.value).toBe(55e6);
});

test("takes a step in the device's clock within 100 ms", () => {
  const clock = new ClockOffset();
  observe(clock, 0, 300_000, 1000);
  observe(clock, 1_080_000, 1_210_000, 781_000);
  expect(clock.value).toBe(781_000);
});

test("does not take a stall of our own for a step", () => {
  const clock = new ClockOffset();
  observe(clock, 0, 300_000, 1000);
  for (let captured = 300_000; captured <= 900_000; captured += 10_000) {
    clock.observe(captured - 1000, 900_000 + (captured - 300_000) / 100);
    expect(clock.value).toBe(1000);
  }
});
