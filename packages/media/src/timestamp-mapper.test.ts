import { expect, test } from "vitest";
import { TimestampMapper } from "./timestamp-mapper.ts";

test("a source that starts again from zero goes on from the present, in sync", () => {
  const timeline = new TimestampMapper();
  expect(timeline.place(0, 500e6, 10e6)).toBe(10e6);
  expect(timeline.place(1, 500.01e6, 10.05e6)).toBe(10.01e6);
  expect(timeline.place(0, 0, 11e6)).toBe(11e6);
  expect(timeline.place(1, 0.01e6, 11.05e6)).toBe(11.01e6);
});

test("tracks with unrelated origins each keep their own spacing", () => {
  const timeline = new TimestampMapper();
  for (let i = 0; i < 5; i++) {
    const now = 10e6 + i * 20_000 + (i % 2) * 3_000;
    expect(timeline.place(0, i * 20_000, now)).toBe(10e6 + i * 20_000);
    expect(timeline.place(1, 900e6 + i * 20_000, now)).toBe(10e6 + i * 20_000);
  }
});

test("timestamps always rise", () => {
  const timeline = new TimestampMapper();
  expect([7, 7, 3].map((timestamp) => timeline.place(0, timestamp, 100))).toEqual([100, 101, 102]);
});
