import { expect, test } from "vitest";
import { heightFor } from "./fitting.ts";

const ladder = [180, 360, 720].map((height) => ({ width: (height * 16) / 9, height }));

test.each([
  [300, 170, Infinity, 180],
  [400, 225, Infinity, 360],
  [320, 900, Infinity, 180],
  [1920, 1080, Infinity, undefined],
  [Infinity, Infinity, 500, 500],
  [0, 0, Infinity, 0],
])("a box of %d by %d with a limit of %d asks for %s", (width, height, maxHeight, asked) => {
  expect(heightFor(ladder, { width, height, maxHeight })).toBe(asked);
});
