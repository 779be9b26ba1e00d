import { expect, test } from "vitest";
import { RateCheck } from "./rate-check.ts";

const shape = { codec: "avc1.42e01f", width: 1280, height: 720 };

/** The first correction in ten seconds of frames at `sent` bits per second. */
function correction(rendition, sent, asked = Infinity) {
  const check = new RateCheck();
  check.onAsked(asked);
  for (let now = 0; now < 10_000; now += 10) {
    const truer = check.onFrame(rendition, sent / 800, now);
    if (truer) return truer;
  }
}

test("an encoder that ignores the rate asked of it is restated as fixed", () => {
  const steered = { ...shape, bitrate: 4e6, minBitrate: 1e5 };
  expect(correction(steered, 600_000, 500_000)).toBeUndefined();
  expect(correction(steered, 3e6, 500_000)).toEqual({ ...shape, bitrate: expect.closeTo(3e6, -5) });
});

test("a fixed encoder is restated only if it is far from its stated rate", () => {
  const fixed = { ...shape, bitrate: 2e6 };
  expect(correction(fixed, 2.5e6)).toBeUndefined();
  expect(correction(fixed, 6e6).bitrate).toBeCloseTo(6e6, -5);
  expect(correction(fixed, 1000).bitrate).toBe(300_000);
});
