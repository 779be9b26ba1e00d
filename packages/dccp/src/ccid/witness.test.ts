import { expect, test } from "vitest";
import { Pair } from "../testing/pair.ts";
import { throughput } from "../tfrc/equation.ts";

/** The receiver truly sees 20 ms and no loss, which is all that a liar could claim. */
function rateUnder(witness, sendCcid) {
  const pair = new Pair({ rtt: 20e3, client: { witness, sendCcid } });
  pair.client.source = "greedy";
  pair.run(4e6);
  return { rate: pair.client.sendRate(2e6, 4e6), stats: pair.client.connection.stats.send };
}

test("CCID 3 sends at the equation's rate for the path that the witness saw", () => {
  const { rate, stats } = rateUnder({ rtt: 200e3, lossEventRate: 0.02 }, 3);
  expect(rate / throughput(1000, 200e3, 0.02)).toBeCloseTo(1, 1);
  expect(stats.rtt).toBeCloseTo(200e3);
  expect(stats.suspectReports).toBeGreaterThan(0);
});

test("CCID 2's window stays under the top of TCP's sawtooth at the loss witnessed", () => {
  const { rate } = rateUnder({ rtt: 0, lossEventRate: 0.02 }, 2);
  expect((rate * 0.02) / 1000).toBeCloseTo(12, 0);
});
