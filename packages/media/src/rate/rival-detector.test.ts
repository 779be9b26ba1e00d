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
