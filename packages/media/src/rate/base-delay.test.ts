import { expect, test } from "vitest";
import { BaseDelay } from "./base-delay.ts";

/** Whether the base counts as falling, just after a queue that stood from `from` for a second, and half a second later. */
function afterQueue(from) {
  const base = new BaseDelay();
  const report = (isStanding, now) => {
    base.update(isStanding ? 90_000 : 20_000, 5_000, now);
    base.followQueue(isStanding, now);
    return base.isFalling;
  };
  report(false, 0);
  report(true, from);
  return [report(false, from + 1e6), report(false, from + 1.5e6)];
}

test("the base is doubted for a moment after an opening's queue, and not after a later one", () => {
  expect(afterQueue(0.5e6)).toEqual([true, false]);
  expect(afterQueue(5e6)).toEqual([false, false]);
});
