import { expect, test } from "vitest";
import { Pair } from "../testing/pair.ts";

/** The data packets in each of the first three round trips, when all of `sizes` are ready at once. */
function firstFlights(sizes) {
  const pair = new Pair();
  pair.client.source = { period: 10e6, sizes: () => sizes };
  const data = pair.run(400e3).client.sent.filter(({ packet }) => packet.payload.length > 0);
  return [1, 2, 3].map((nth) => data.filter(({ time }) => Math.floor((time + 1) / 100e3) === nth).length);
}

test.each([50, 300, 1000])(
  "CCID 3 starts with four packets of %i bytes, then doubles (RFC 4342 §5)",
  (size) => {
    const [first, second, third] = firstFlights(Array(400).fill(size));
    expect(first).toBe(4);
    expect(second).toBeOneOf([7, 8]);
    expect(third).toBeLessThanOrEqual(16);
  },
);

test.each([
  ["small ones follow a large one", [1000, ...Array(100).fill(50)]],
  ["large ones follow a small one", [50, ...Array(100).fill(1000)]],
  ["they grow", Array.from({ length: 100 }, (_, i) => 10 * (i + 1))],
])("the first round trip has four packets when %s", (_, sizes) => {
  expect(firstFlights(sizes)[0]).toBe(4);
});

const frames = (...sizes) => ({ period: 33_333, sizes: (tick) => [sizes[tick % sizes.length]] });

test.each([
  ["audio at 50 packets a second", 4, { period: 20e3, sizes: () => [80] }, 300e3, undefined, 1e3],
  ["video of small frames", 3, frames(120), 100e3, undefined, 1e3],
  ["video of uneven frames", 3, frames(60, 900, 200, 40), 100e3, undefined, 1e3],
  ["video of small frames on a long path", 3, frames(120), 300e3, undefined, 250e3],
  ["the same under Quick-Start", 3, frames(120), 300e3, 50e3, 1e3],
])("%s starts well", (_, sendCcid, source, rtt, rate, maxWait) => {
  const pair = new Pair({ rtt, client: { sendCcid, quickStart: { rate } }, both: { timerGranularity: 2e3 } });
  pair.client.source = source;
  const { waits } = pair.run(3e6).client;
  expect(waits.length).toBeGreaterThan(75);
  expect(Math.max(...waits)).toBeLessThan(maxWait);
});
