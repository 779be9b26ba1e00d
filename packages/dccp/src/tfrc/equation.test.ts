import { expect, test } from "vitest";
import { MAX_PACKETS_PER_SECOND, MinInterval, smallPacketThroughput } from "../ccid/small-packets.ts";
import { lossEventRateFor, throughput } from "./equation.ts";

const RTT = 100e3;
const SIZES = [14, 536, 1460];
/** Both tables count this header, though their captions do not say so. */
const HEADER = 40;

/** RFC 4828 §4.1: the drop rate, then Table 1 and Table 2 for each size, in 1000 bytes a second. */
const TABLES = [
  [0.00001, [209.25, 2232.0, 5812.49], [5.4, 57.6, 150]],
  [0.00003, [120.79, 1288.41, 3355.24], [5.4, 57.6, 150]],
  [0.0001, [66.12, 705.25, 1836.58], [5.4, 57.6, 150]],
  [0.0003, [38.1, 406.44, 1058.45], [5.4, 57.6, 150]],
  [0.001, [20.74, 221.23, 576.12], [5.4, 57.6, 150]],
  [0.003, [11.76, 125.49, 326.79], [5.4, 57.6, 150]],
  [0.01, [6.07, 64.75, 168.61], [5.4, 57.6, 150]],
  [0.03, [2.99, 31.9, 83.07], [5.4, 57.6, 83.07]],
  [0.1, [0.96, 10.21, 26.58], [5.4, 26.58, 26.58]],
  [0.2, [0.29, 3.09, 8.06], [5.4, 8.06, 8.06]],
  [0.3, [0.11, 1.12, 2.93], [2.93, 2.93, 2.93]],
  [0.4, [0.05, 0.48, 1.26], [1.26, 1.26, 1.26]],
  [0.5, [0.02, 0.24, 0.63], [0.63, 0.63, 0.63]],
];

const expectEntry = (rate, entry) =>
  expect(Math.abs(rate / 1000 - entry)).toBeLessThanOrEqual(Math.max(0.0015 * entry, 0.01));

test.each(TABLES)("RFC 4828 Tables 1 and 2 at a drop rate of %f", (p, standard, smallPackets) => {
  for (const [i, size] of SIZES.entries()) {
    expectEntry(throughput(size + HEADER, RTT, p), standard[i]);
    expectEntry(
      Math.min(throughput(1460 + HEADER, RTT, p), MAX_PACKETS_PER_SECOND * (size + HEADER)),
      smallPackets[i],
    );
  }
});

test("CCID 4 takes a 1460-byte flow's rate, less its 36-byte headers", () => {
  expect(smallPacketThroughput(36, 1000, RTT, 0.1)).toBeCloseTo(throughput(1460, RTT, 0.1) / 2);
});

test.each([1e-8, 1e-4, 0.03, 0.9])("the equation inverts at p = %f", (p) => {
  expect(lossEventRateFor(1000, RTT, throughput(1000, RTT, p)) / p).toBeCloseTo(1, 5);
});

test.each([0, 4e3, 50e3])("timers of %i µs never put four CCID 4 packets in 30 ms", (granularity) => {
  const interval = new MinInterval(granularity);
  const times = [0];
  while (times.length < 30) {
    interval.onSend(times.at(-1));
    times.push(interval.readyAt);
  }
  expect(times.slice(3).map((time, i) => time - times[i])).toEqual(Array(27).fill(30e3));
  expect(times[1]).toBe(Math.max(0, 10e3 - granularity));
});
