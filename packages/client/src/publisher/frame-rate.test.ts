import { expect, test } from "vitest";
import { FrameRate } from "./frame-rate.ts";

test("the frame rate follows the source, and not its jitter", () => {
  const rate = new FrameRate();
  for (let i = 0; i < 150; i++) rate.onFrame(i * 33_333 + (i % 3) * 15_000);
  expect(rate.value).toBe(30);
  for (let i = 0; i < 300; i++) rate.onFrame(5e6 + i * 16_667);
  expect(rate.value).toBeGreaterThan(52);
});
