import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Fragments } from "../video/shared-frame.ts";
import { recover } from "./erasure-code.ts";
import { audioCopiesFor, parityFor } from "./redundancy.ts";

test("any `count` fragments rebuild the frame", async () => {
  const cases = fc
    .record({ count: fc.integer({ min: 1, max: 40 }), parity: fc.integer({ min: 1, max: 16 }) })
    .chain(({ count, parity }) =>
      fc.record({
        count: fc.constant(count),
        frame: fc.uint8Array({ minLength: count * count, maxLength: count * count + 200 }),
        kept: fc.shuffledSubarray([...Array(count + parity).keys()], { minLength: count, maxLength: count }),
      }),
    );
  await fc.assert(
    fc.property(cases, ({ count, frame, kept }) => {
      const cut = new Fragments(frame, count);
      const fragments = new Map(kept.map((index) => [index, cut.at(index)]));
      recover(fragments, count, cut.at(0).length);
      const joined = [...Array(count).keys()].flatMap((index) => [...fragments.get(index)]);
      expect(joined.slice(0, frame.length).join()).toBe(frame.join());
    }),
    { seed: 1 },
  );
});

test("parity is the Cauchy sum that the protocol defines", () => {
  // 1/(2^0) = 0x8e and 1/(2^1) = 0xf4 modulo 0x11d.
  expect([...new Fragments(Uint8Array.of(1, 0, 0, 1), 2).at(2)]).toEqual([0x8e, 0xf4]);
});

test("parity grows with loss and with RTT, and is absent where a retransmission is cheap", () => {
  expect(parityFor(10, 0, 200_000)).toBe(0);
  expect(parityFor(10, 0.01, 2_000)).toBe(0);
  expect(parityFor(10, 0.01, 50_000)).toBe(1);
  expect(parityFor(10, 0.05, 50_000)).toBe(2);
  expect(parityFor(10, 0.05, 300_000)).toBe(3);
  expect(parityFor(300, 0.05, 50_000)).toBe(0);
});

test("sound is repeated more as loss grows", () => {
  expect([0, 0.01, 0.05, 0.2, 1].map(audioCopiesFor)).toEqual([0, 1, 2, 3, 3]);
});
