import { expect, test } from "vitest";
import { FrameRate } from "./frame-rate.ts";
import { Governor } from "./governor.ts";

/** An encoder at 30 fps that makes what it is told, but no less than `floor` bits a second at full size. */
function encoder(floor: number) {
  const governor = new Governor(0);
  let now = 0;
  return (bitrate: number, seconds: number) => {
    governor.bitrate = bitrate;
    let [bits, frames] = [0, 0];
    for (let i = 0; i < 30 * seconds; i++, now += 1e6 / 30) {
      if (!governor.admit(now, false)) continue;
      const size = Math.max(bitrate, floor * governor.scale ** 2) / 30;
      governor.onEncoded(size / 8);
      bits += size;
      frames++;
    }
    return { bitrate: bits / seconds, fps: frames / seconds, scale: governor.scale };
  };
}

test("leaves alone an encoder that keeps to its rate", () => {
  expect(encoder(600_000)(700_000, 10)).toMatchObject({ fps: 30, scale: 1 });
});

test("skips a few frames of one that is a little over", () => {
  const run = encoder(600_000)(540_000, 10);
  expect(run.scale).toBe(1);
  expect(run.bitrate).toBeLessThan(1.03 * 540_000);
});

test("shrinks the picture while the rate is far too low, and restores it afterwards", () => {
  const run = encoder(600_000);
  expect(run(200_000, 6).bitrate).toBeLessThan(1.1 * 200_000);
  expect(run(200_000, 5)).toMatchObject({ fps: 30, scale: 1 / 2 });
  expect(run(1_000_000, 5)).toMatchObject({ fps: 30, scale: 1 });
});

test("tries a larger picture ever more seldom at an unchanged rate", () => {
  const run = encoder(600_000);
  const scales = Array.from({ length: 300 }, () => run(350_000, 1).scale);
  const tries = scales.filter((scale, i) => scale > (scales[i - 1] ?? 1)).length;
  expect(tries).toBe(3);
});

test("the frame rate follows the source, and not its jitter", () => {
  const rate = new FrameRate();
  for (let i = 0; i < 150; i++) rate.onFrame(i * 33_333 + (i % 3) * 15_000);
  expect(rate.value).toBe(30);
  for (let i = 0; i < 300; i++) rate.onFrame(5e6 + i * 16_667);
  expect(rate.value).toBeGreaterThan(52);
});
