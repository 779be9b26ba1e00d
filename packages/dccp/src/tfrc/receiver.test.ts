import { describe, expect, test } from "vitest";
import { lossEventRateOf } from "./average-interval.ts";
import { isTooGood, lossEventRateFrom } from "./loss-audit.ts";
import { LossDetector } from "./loss-detector.ts";
import { LossHistory } from "./loss-history.ts";
import { RateMeter } from "./rate-meter.ts";
import { ReceiverRtt } from "./receiver-rtt.ts";
import { WindowCounter } from "./window-counter.ts";

/** Packet n is due at time n, and a round trip is five packets. In `pattern`, "*" is lost and "n" has no data. */
function receive(pattern, countsDrops = false) {
  const history = new LossHistory(0, {
    countsDrops,
    roundTripsBetween: (from, to) => (to.time - from.time) / 5,
    firstIntervalLength: (isNull) => (isNull ? 1 : 15),
  });
  const detector = new LossDetector(0, -1, history);
  for (const [i, mark] of [...pattern].entries()) if (mark !== "*") detector.add(i, mark === "-", 0, i, 0);
  const p = () => history.lossEventRate({ time: pattern.length, counter: 0 });
  return { history, detector, p };
}

test("builds the loss intervals of RFC 4342 §8.6.2 and RFC 5622 §8.7.1 from their packets", () => {
  const { history, detector } = receive("----------*-n------***-*-nnn----*-n--------*-");
  expect(history.report(44)).toEqual({
    skip: 2,
    intervals: [
      { start: 32, lossLength: 1, losslessLength: 10, dataLength: 10, dropCount: 1 },
      { start: 19, lossLength: 5, losslessLength: 8, dataLength: 10, dropCount: 4 },
      { start: 10, lossLength: 1, losslessLength: 8, dataLength: 8, dropCount: 1 },
      { start: 0, lossLength: 0, losslessLength: 10, dataLength: 15, dropCount: 0 },
    ],
  });
  expect(detector.lost).toBe(6);
});

test("a packet is lost once three later ones have come", () => {
  expect(receive("-----*--").p()).toBe(0);
  expect(receive("-----*---").p()).toBe(1 / 15);
});

test("a gap holds a loss event for each of its round trips, unless it is an outage", () => {
  const lossLengths = (lost) => {
    const { intervals } = receive(`-----${"*".repeat(lost)}---`).history.report(lost + 7);
    return intervals.slice(0, -1).map(({ lossLength }) => lossLength);
  };
  expect([6, 7, 14, 100].map(lossLengths)).toEqual([[6], [1, 6], [2, 6, 6], [100]]);
});

test("losing the first data packet leaves a null interval", () => {
  expect(receive("n*---").history.report(4).intervals[1].dataLength).toBe(1);
});

test("a late packet undoes its loss event", () => {
  const { detector, history, p } = receive("-----*---------*-----");
  expect(detector.add(15, true, 0, 21, 0)).toBe(true);
  expect(history.report(20)).toEqual(receive("-----*---------------").history.report(20));
  detector.add(5, true, 0, 22, 0);
  expect([p(), detector.lost]).toEqual([0, 0]);
});

test("NDP Count excuses lost non-data packets, and only those", () => {
  const lostWith = (ndpCount) => {
    const { detector } = receive("-----");
    for (const index of [7, 8, 9]) detector.add(index, true, index === 7 ? ndpCount : 0, index, 0);
    return detector.lost;
  };
  expect([0, 1, 2, 3].map(lostWith)).toEqual([2, 1, 0, 0]);
});

test("CCID 4 divides a short interval by its losses, and leaves out a young one", () => {
  const pattern = `-----${"**-*----".repeat(10)}`;
  expect(receive(pattern).p()).toBeCloseTo(1 / 8);
  expect(receive(pattern, true).p()).toBeCloseTo(3 / 8);
});

describe("the average loss interval", () => {
  const mean = (...lengths) =>
    1 /
    lossEventRateOf(
      lengths.map((length) => ({ length, discount: 1 })),
      true,
    );

  test("weighs eight intervals as RFC 5348 §5.4 lists", () => {
    expect(mean(1, 10, 20, 30, 40, 50, 60, 70, 80, 9999)).toBeCloseTo((100 + 40 + 36 + 28 + 16) / 6);
  });

  test("counts the current interval only if it raises the mean", () => {
    expect(mean(160, ...Array(8).fill(100))).toBeCloseTo(110);
    expect(mean(40, ...Array(8).fill(100))).toBeCloseTo(100);
  });

  test("discounts the past behind a long interval, to a quarter at most (§5.5)", () => {
    expect(mean(400, ...Array(8).fill(100))).toBeCloseTo((400 + 250) / 3.5);
    expect(mean(8000, ...Array(8).fill(100))).toBeCloseTo((8000 + 125) / 2.25);
  });

  test("keeps the discount after the long interval ends, at the receiver and the sender alike", () => {
    const pattern = `-----${"*---------".repeat(9)}${"-".repeat(30)}*---`;
    const { history, p } = receive(pattern);
    expect(1 / p()).toBeCloseTo((40 + 25) / 3.5);
    expect(lossEventRateFrom(history.report(pattern.length - 1).intervals, 0) / p()).toBeCloseTo(1, 1);
  });
});

test("the sender believes no interval to hold more data than packets", () => {
  const interval = { start: 0, lossLength: 1, losslessLength: 9, dataLength: 5000, dropCount: 1 };
  expect(lossEventRateFrom(Array(9).fill(interval), 0)).toBeCloseTo(0.1);
  expect([0, 0.01, 0.08, 0.2].map((reported) => isTooGood(reported, 0.1))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test("the receive rate covers the last round trip, whenever it is read", () => {
  const meter = new RateMeter();
  for (let now = 0; now <= 1e6; now += 1e3) meter.add(100, 100e3, now);
  expect(meter.rate(100e3, 1e6) / 100e3).toBeCloseTo(1, 1);
  expect(meter.rate(100e3, 1.05e6) / 50e3).toBeCloseTo(1, 1);
  meter.add(100, 100e3, 9e6);
  expect(meter.rate(100e3, 9e6)).toBe(1000);
});

test("the receiver's RTT backs off while the sender gives no number (RFC 6323 §3.4)", () => {
  const rtt = new ReceiverRtt();
  const after = (estimate, now) => {
    rtt.onEstimate(estimate, now);
    return rtt.value;
  };
  expect([after(0, 0), after(100e3, 1e3), after(0xffffff, 10e3), after(0, 110e3)]).toEqual([
    500e3, 100e3, 100e3, 100e3,
  ]);
  expect([after(0, 111e3), after(0, 311e3), after(0, 312e3)]).toEqual([200e3, 200e3, 400e3]);
  for (let i = 1; i < 20; i++) after(0, i * 100e6);
  expect(rtt.value).toBe(64e6);
});

test("the window counter steps each quarter RTT, by five at most, and by four past an Ack", () => {
  const counter = new WindowCounter();
  expect([0, 24, 25, 75, 9000].map((now) => counter.next(100, now))).toEqual([0, 0, 1, 3, 8]);
  counter.onAcknowledged(8);
  expect(counter.next(100, 9001)).toBe(12);
});

test("the sender believes no first interval beyond what its packets could give", () => {
  const first = { start: 1, lossLength: 0, losslessLength: 12, dataLength: 0xffffff, dropCount: 0 };
  const current = { start: 13, lossLength: 1, losslessLength: 4, dataLength: 5, dropCount: 1 };
  expect(1 / lossEventRateFrom([current, first], 2)).toBeCloseTo(400);
  expect(1 / lossEventRateFrom([current, first], 0)).toBeCloseTo(12);
});
