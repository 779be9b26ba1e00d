import { expect, test, vi } from "vitest";
import { NameLease } from "./name-lease.ts";

test("the application's cues do not use up the publisher's allowance", () => {
  const feed = { pushCue: vi.fn() };
  const lease = new NameLease({ name: "live", feed }, {}, undefined, () => {});
  const flood = (author) => () => {
    for (let count = 0; count < 10_000; count++) lease.pushCue(author, "1");
  };
  expect(flood("application")).toThrow("cues may come 20 times a second");
  feed.pushCue.mockClear();
  expect(flood("publisher")).toThrow("cues may come 20 times a second");
  expect(feed.pushCue.mock.calls.length).toBeGreaterThan(190);
});
