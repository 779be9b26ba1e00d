import { expect, test } from "vitest";
import { summarise } from "./summary.ts";

const INTERVAL = 100_000;
const window = { from: 0, to: 10 * INTERVAL, deadline: 50_000, exactTimestamps: true };

/** Got the frames with these numbers, of 1 to 10. */
function viewer(numbers: number[], delay = 1000) {
  const gaps = numbers.map((number, at) => (number - (numbers[at - 1] ?? 0)) * INTERVAL);
  const tally = { delays: numbers.map(() => delay), gaps, bytes: 12_500 * numbers.length, reconnects: 0 };
  return { tally, error: undefined, joinTime: 1000, lastFrameAt: (numbers.at(-1) ?? 0) * INTERVAL };
}

const ALL = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

test("a viewer that got everything", () => {
  expect(summarise([viewer(ALL)], window)).toMatchObject({
    onTime: 1,
    fps: 10,
    mbps: 1,
    delayMs: { p95: 1 },
  });
});

test.each([
  ["late", viewer(ALL, 60_000), 0.5],
  ["skipped", viewer([1, 2, 3, 8, 9, 10]), 0.8],
  ["cut off", viewer([1, 2, 3, 4]), 0.7],
  ["never sent", viewer([]), 0.5],
])("frames that were %s count against the share on time", (_, unlucky, onTime) => {
  expect(summarise([viewer(ALL), unlucky], window).onTime).toBeCloseTo(onTime);
});
