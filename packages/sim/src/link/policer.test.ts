import { expect, test } from "vitest";
import { probe } from "./testing/probe.ts";

test("passes one burst, refills at its rate, and saves up no more than the burst", () => {
  const { time, send } = probe({ policerMbps: 1.2, policerBurstBytes: 15_000 });
  expect(send(30)).toBe(10);
  time.run(0.035);
  expect(send(30)).toBe(3);
  time.run(60);
  expect(send(30)).toBe(10);
});

test("drops the excess without a queue, until it is turned off", () => {
  const { time, forward, send } = probe({ mbps: 20, policerMbps: 1 });
  time.every(1 / 400, () => send(1, 1250));
  time.run(10);
  const { mbps, dropped, packets, queueDelayMs } = forward.between(1, 10);
  expect(mbps).toBeCloseTo(1, 2);
  expect(dropped / packets).toBeCloseTo(0.75, 2);
  expect(queueDelayMs.max).toBe(0);
  forward.configure({ policerMbps: Infinity });
  time.run(2);
  expect(forward.between(11, 12).mbps).toBeCloseTo(4, 1);
});
