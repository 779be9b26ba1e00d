import * as fc from "fast-check";
import { expect, test } from "vitest";
import { QuicReader, QuicWriter } from "../wire/bytes.ts";
import { readFrame } from "../wire/frames.ts";
import { AckTracker } from "./ack-tracker.ts";
import { Reassembly } from "./reassembly.ts";

test("pieces in any order, overlapping and repeated, give the stream once", async () => {
  const stream = Uint8Array.from({ length: 200 }, (_, index) => index);
  const piece = fc.tuple(fc.nat(199), fc.nat(60));
  await fc.assert(
    fc.property(fc.array(piece, { maxLength: 60 }), (pieces) => {
      const reassembly = new Reassembly();
      const covered = new Set();
      const given = [];
      for (const [offset, length] of pieces) {
        const data = stream.slice(offset, offset + length);
        for (const byte of data) covered.add(byte);
        given.push(...reassembly.add(offset, data));
        data.fill(0);
      }
      const gap = stream.findIndex((byte) => !covered.has(byte));
      expect(given).toEqual([...stream.subarray(0, gap < 0 ? 200 : gap)]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("an ACK frame names just the packets that came, and none is taken twice", async () => {
  await fc.assert(
    fc.property(fc.array(fc.nat(60), { minLength: 1, maxLength: 80 }), (numbers) => {
      const arrivals = new AckTracker(true);
      const seen = new Set();
      for (const number of numbers) {
        expect(arrivals.isNew(number)).toBe(!seen.has(number));
        if (!seen.has(number)) arrivals.add(number, 10, 25_000, 0);
        seen.add(number);
      }
      const writer = new QuicWriter(new Uint8Array(200));
      arrivals.write(writer, 200, 0);
      const { ranges } = readFrame(new QuicReader(writer.bytes, 0, writer.offset));
      const named = new Set();
      for (let i = 0; i < ranges.length; i += 2)
        for (let n = ranges[i + 1]; n <= ranges[i]; n++) named.add(n);
      expect(named).toEqual(seen);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("beyond 32 ranges the oldest packets count as duplicates", () => {
  const arrivals = new AckTracker(true);
  for (let number = 0; number < 100; number += 2) arrivals.add(number, 10, 25_000, 0);
  expect([33, 34, 35, 97, 98].map((number) => arrivals.isNew(number))).toEqual([
    false,
    false,
    true,
    true,
    false,
  ]);
});

test("a gap is told at once, even if the packet that showed it elicited nothing", () => {
  const arrivals = new AckTracker(true);
  arrivals.add(0, 10, 25_000, 0);
  arrivals.add(2, 10, Infinity, 1);
  expect(arrivals.dueAt).toBe(23_000);
  arrivals.add(3, 10, 25_000, 2);
  expect(arrivals.dueAt).toBe(2);
});
