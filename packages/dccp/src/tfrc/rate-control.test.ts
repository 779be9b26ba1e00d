import { describe, expect, test } from "vitest";
import { throughput } from "./equation.ts";
import { TfrcPacer } from "./pacer.ts";
import { RateControl } from "./rate-control.ts";
import { SenderRtt } from "./sender-rtt.ts";

const RTT = 100e3;
/** One 1000-byte packet a round trip, in bytes a second. */
const PPR = 10_000;
/** The equation gives about 122 packets a round trip. */
const P = 1e-4;

function sender() {
  const equationRate = (p) => throughput(1000, RTT, p);
  const control = new RateControl({
    roundTrip: RTT,
    segmentSize: 1000,
    initialRate: 4 * PPR,
    recoverRate: 4 * PPR,
    equationRate,
  });
  let now = 0;
  control.onFirstRtt(now);
  control.onFirstData(now);
  return {
    /** Gives the allowed rate in packets a round trip. */
    feedback(received, { p = P, dataLimited = false, newLoss = false, after = RTT } = {}) {
      now += after;
      control.onFeedback({ receiveRate: received * PPR, lossEventRate: p, dataLimited, newLoss }, now);
      return control.rate / PPR;
    },
    timeout(idle) {
      now += 4 * RTT;
      control.onNoFeedback(idle, now);
      return control.rate / PPR;
    },
  };
}

function at100() {
  const flow = sender();
  for (let i = 0; i < 4; i++) flow.feedback(100);
  return flow;
}

const limited = { dataLimited: true };
const limitedLoss = { dataLimited: true, newLoss: true, p: 1.1 * P };

describe("RFC 5348 Appendix C.4", () => {
  test("example 1: a loss after a data-limited period is left to the equation", () => {
    const flow = at100();
    for (let i = 0; i < 10; i++) expect(flow.feedback(10, limited)).toBeGreaterThan(100);
    expect(flow.feedback(100, { newLoss: true, p: 1.1 * P })).toBeCloseTo(
      throughput(1000, RTT, 1.1 * P) / PPR,
    );
  });

  test("example 2: a mildly data-limited sender goes down to 85 PPR or less", () => {
    const flow = at100();
    flow.feedback(99, limited);
    expect(flow.feedback(99, limitedLoss)).toBeCloseTo(0.85 * 99);
  });

  test("example 3: a single loss halves the remembered rate, to 50 PPR", () => {
    const flow = at100();
    flow.feedback(10, limited);
    expect(flow.feedback(1, { ...limitedLoss, after: 3 * RTT })).toBe(50);
  });

  test("example 4: each loss event halves it again, down to 0.85 of the latest rate", () => {
    const flow = at100();
    flow.feedback(1, limited);
    expect([1, 2, 3, 4].map(() => flow.feedback(20, limitedLoss))).toEqual([50, 25, 17, 17]);
  });
});

test("slow start doubles once a round trip, however often feedback comes", () => {
  const flow = sender();
  const rates = Array.from({ length: 12 }, () => flow.feedback(1000, { p: 0, after: RTT / 4 }));
  expect(rates).toEqual([4, 4, 4, 8, 8, 8, 8, 16, 16, 16, 16, 32]);
});

test("a receive rate limits the sender for two round trips", () => {
  const flow = sender();
  for (let i = 0; i < 4; i++) flow.feedback(50);
  const rates = Array.from({ length: 10 }, () => flow.feedback(10, { after: RTT / 4 }));
  expect(rates).toEqual([...Array(8).fill(100), 20, 20]);
});

test("a trickle of data keeps what an idle sender would", () => {
  const flow = at100();
  for (let i = 0; i < 20; i++) flow.feedback(0.1, limitedLoss);
  expect(flow.feedback(0.1, limitedLoss)).toBe(2);
});

test("without feedback the rate halves, down to a packet in 64 seconds", () => {
  const flow = at100();
  const before = flow.feedback(100);
  expect([flow.timeout(false), flow.timeout(false)]).toEqual([before / 2, before / 4]);
  for (let i = 0; i < 30; i++) flow.timeout(false);
  expect(flow.timeout(false) * PPR).toBeCloseTo(1000 / 64);
});

test.each([0, P])("an idle sender keeps the initial rate, at p = %f", (p) => {
  const flow = sender();
  for (let i = 0; i < 8; i++) flow.feedback(100, { p });
  for (let i = 0; i < 30; i++) flow.timeout(true);
  expect(flow.timeout(true)).toBeGreaterThanOrEqual(4);
  expect(flow.timeout(true)).toBeLessThan(8);
});

test("a doubled RTT sample slows the sender to about 0.7 (§4.5)", () => {
  const rtt = new SenderRtt(0);
  rtt.add(RTT, true, 0);
  rtt.add(2 * RTT, true, RTT);
  expect(rtt.value).toBeCloseTo(1.1 * RTT);
  expect(rtt.damping).toBeCloseTo(0.9 / Math.SQRT2 + 0.1);
});

test("four RTT samples in a round trip weigh as much as one", () => {
  const rtt = new SenderRtt(0);
  rtt.add(RTT, true, 0);
  for (let i = 1; i <= 4; i++) rtt.add(1.1 * RTT, true, (i * RTT) / 4);
  expect(rtt.value / RTT).toBeCloseTo(1.01, 3);
});

test("a burst after any idle time holds one round trip of packets (§4.6)", () => {
  const pacer = new TfrcPacer();
  pacer.configure(10 * PPR, 1000, RTT, 0, 0);
  pacer.onSend(1000, 0);
  expect(pacer.readyAt).toBeCloseTo(RTT / 10);
  let burst = 0;
  for (; pacer.readyAt <= 60e6; burst++) pacer.onSend(1000, 60e6);
  expect(burst).toBe(10);
});
