import * as fc from "fast-check";
import { expect, test } from "vitest";
import { pixelBudget, planLadder } from "./ladder.ts";

test("any picture gets even sizes of its own shape, within the machine's budget, at overlapping rates", async () => {
  const side = fc.integer({ min: 200, max: 8000 });
  await fc.assert(
    fc.property(side, side, fc.integer({ min: 1, max: 16 }), (width, height, cores) => {
      const ladder = planLadder({ width, height }, {}, cores);
      for (const [index, rung] of ladder.entries()) {
        expect([rung.width % 2, rung.height % 2]).toEqual([0, 0]);
        expect(rung.width / rung.height / (width / height)).toBeCloseTo(1, 1);
        expect(rung.width * rung.height).toBeLessThan(
          1.03 * Math.min(pixelBudget({}, cores), width * height),
        );
        expect(rung.minBitrate).toBeLessThan(ladder[index - 1]?.bitrate ?? 100_001);
      }
    }),
    { seed: 1 },
  );
});

test("the options trim the ladder from either end", () => {
  const ladder = planLadder({ width: 1920, height: 1080 }, { maxHeight: 540, renditions: 2 });
  expect(ladder.map(({ height }) => height)).toEqual([360, 540]);
});
