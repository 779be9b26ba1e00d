import { expect, test } from "vitest";
import { Interpolator } from "./interpolator.ts";

test("blends numbers at any depth between snapshots that came in any order, and holds at the ends", () => {
  const track = new Interpolator();
  expect(track.at(0)).toBeUndefined();
  track.add(200, { at: [10, 0], size: { width: 4 }, pose: "run" });
  track.add(100, { at: [0, 8], size: { width: 2 }, pose: "walk" });
  expect(track.at(125)).toEqual({ at: [2.5, 6], size: { width: 2.5 }, pose: "walk" });
  expect([track.at(0).pose, track.at(200).pose, track.at(900).at]).toEqual(["walk", "run", [10, 0]]);
});

test("takes a blend of the user's, replaces a snapshot of the same time, and forgets old ones", () => {
  const track = new Interpolator((from, to, share) => [from, to, share]);
  for (let time = 0; time < 1000; time++) track.add(time, time);
  track.add(999, "again");
  expect(track.at(998.5)).toEqual([998, "again", 0.5]);
  expect(track.at(0)).toBe(520);
});
