import { expect, test } from "vitest";
import { simulate } from "../simulate.ts";
import { video } from "./video.ts";

const LINK = { mbps: 2, delayMs: 20, queueMs: 300 };

function cameras({ gap, clockStep, mbps = 2.5 }) {
  return Array.from({ length: 6 }, (_, index) =>
    video({ renditions: "ladder", mbps, start: gap * index, clockOffset: clockStep * index }),
  );
}

test.each([
  ["at once, from one server", { gap: 0.02, clockStep: 0 }],
  ["at once, from servers whose clocks differ", { gap: 0.02, clockStep: 1.7 }],
  ["in quick turn, each into the last one's queue", { gap: 0.6, clockStep: 1.7 }],
])("six connections that start %s keep the queue short and every picture moving", (_, start) => {
  const { queueDelayMs, flows, use } = simulate({ link: LINK, flows: cameras(start), seconds: 25 }).between(
    9,
  );
  expect(queueDelayMs.p95).toBeLessThan(100);
  expect(use).toBeGreaterThan(0.9);
  for (const { figures } of flows) expect(figures.fps).toBeGreaterThan(25);
});

// Some such runs do hold on to it, so one run would show nothing.
test("six connections whose lowest renditions only just fit can let go of a queue", () => {
  const runs = Array.from({ length: 8 }, (_, index) => {
    const flows = cameras({ gap: 0.02 + index / 1000, clockStep: 0, mbps: 5 });
    return simulate({ link: LINK, flows, seconds: 35 }).between(20);
  });
  expect(runs.filter(({ queueDelayMs }) => queueDelayMs.p95 < 100).length).toBeGreaterThanOrEqual(5);
  for (const { use } of runs) expect(use).toBeGreaterThan(0.8);
});
