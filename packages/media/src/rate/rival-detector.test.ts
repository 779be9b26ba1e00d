import { expect, test } from "vitest";
import { RivalDetector } from "./rival-detector.ts";

/** Three events, each with a cut that leaves a 50 ms queue standing. The queue goes `drainMs` after that cut. */
function isRivalFound(drainMs, hasLoss) {
  const path = { queueDelay: 50_000, noise: 10_000, recentRate: 20_000, latestTrainRate: 250_000 };
  Object.assign(path, { lostAt: -Infinity, hasShown: () => false });
  const detector = new RivalDetector(path, { hasLoss: false, hasCalmLoss: false }, 0);
  for (const at of [2e6, 4e6, 6e6]) {
    const event = { priorShare: 40_000, priorDelivered: 40_000, peakQueue: 50_000 };
    detector.onVainCut(event, at);
    if (hasLoss) path.lostAt = at + 1000;
    detector.onEventEnd(event, at + 1000 * drainMs);
  }
  return detector.isProven(8e6);
}

test("a queue that goes just after a vain cut, with no loss, was that of flows which cut a little later", () => {
  expect(isRivalFound(400, false)).toBe(false);
  expect(isRivalFound(400, true)).toBe(true);
  expect(isRivalFound(1500, false)).toBe(true);
});

/** A detector that has begun to compete on a link of 250 kB/s. */
function competing(queueDelay) {
  const path = { queueDelay, noise: 10_000, steadyRate: 50_000, recentRate: 20_000, delayGrowth: 0 };
  Object.assign(path, { trainRate: 250_000, latestTrainRate: 250_000, hasShown: (at, now) => now > at });
  const detector = new RivalDetector(path, { hasLoss: false, hasCalmLoss: false }, 0);
  detector.compete(2e6);
  return { path, detector };
}

test("a queue that grows fast ends a rivalry only if the link has slowed", () => {
  const { path, detector } = competing(200_000);
  path.delayGrowth = 0.5;
  detector.age(50_000, 3e6);
  expect(detector.isPresent).toBe(true);
  path.latestTrainRate = 60_000;
  detector.age(50_000, 3e6);
  expect(detector.isPresent).toBe(false);
});

test.each([
  [30_000, true],
  [300_000, false],
])("after a rivalry with a queue of %i µs that a yield empties, suspicion stays: %s", (queueDelay, stays) => {
  const { path, detector } = competing(queueDelay);
  detector.recheck(50_000, 10e6);
  path.queueDelay = 0;
  for (const at of [10.5e6, 12.5e6]) detector.recheck(50_000, at);
  expect(detector.isPresent).toBe(false);
  expect(detector.isSuspected).toBe(stays);
});

/** A detector with enough signs, found at 2 s behind a queue of `queueDelay`. */
function convinced(queueDelay) {
  const { path, detector } = competing(queueDelay);
  path.hasShown = () => false;
  detector.forget();
  detector.age(0, 2e6);
  for (let cut = 0; cut < 3; cut++) detector.onVainCut({ priorDelivered: 40_000 }, 2e6);
  return { path, detector };
}

test("a flow that has just filled the queue has three seconds to back off", () => {
  const { path, detector } = convinced(200_000);
  expect(detector.isProven(2e6)).toBe(true);
  path.delayGrowth = 0.1;
  detector.age(0, 2e6);
  expect([detector.isProven(4.9e6), detector.isProven(5.1e6)]).toEqual([false, true]);
});

test.each([
  [60_000, true],
  [200_000, false],
])(
  "once a queue of %i µs has gone between two reports, a rival is believed: %s",
  (queueDelay, isBelieved) => {
    const { path, detector } = convinced(queueDelay);
    path.queueDelay = 0;
    detector.age(0, 3e6);
    expect(detector.isProven(3e6)).toBe(isBelieved);
  },
);
