import { expect, test } from "vitest";
import { ServerClock } from "./server-clock.ts";

test("follows the server through late reports and a correction without running back, and steps after a sleep", () => {
  let local = 0;
  let offset = 1e12;
  const clock = new ServerClock(() => local);
  clock.observe(offset);
  let last = clock.now();
  for (local = 10; local < 8000; local += 10) {
    if (local === 3000) offset -= 80;
    if (local % 100 === 0) clock.observe(offset + local - (local % 500 === 0 ? 0 : 60));
    expect(Math.abs(clock.now() - last - 10)).toBeLessThan(0.51);
    last = clock.now();
  }
  expect(clock.now() - local).toBeCloseTo(offset, 1);
  clock.observe(offset + local + 60_000);
  expect(clock.now() - local).toBeCloseTo(offset + 60_000, 1);
});
