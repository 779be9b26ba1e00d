import { expect, test } from "vitest";
import { QuicGauge } from "./quic-gauge.ts";
import { TcpGauge } from "./tcp-gauge.ts";

test("the QUIC gauge follows a queue up and down, and never reads high", () => {
  const gauge = new QuicGauge();
  let queued = 0;
  let sent = 0;
  const readings: number[] = [];
  for (let now = 0; now < 1000; now += 10) {
    if (gauge.beginSample(now))
      gauge.onSample({ bytesSent: sent * 1030, packetsSent: sent, packetsLost: 0 }, now);
    expect(gauge.bytes).toBeLessThanOrEqual(queued * 1000);
    readings.push(gauge.bytes);
    const offered = now < 400 ? 3 : 0;
    gauge.offer(offered * 1000);
    const leaving = Math.min(2, queued + offered);
    queued += offered - leaving;
    sent += leaving;
  }
  expect(Math.max(...readings)).toBeGreaterThan(0.97 * 40_000);
  expect(readings.at(-1)).toBe(0);
});

test("the TCP gauge counts what is late, not what is merely in flight", () => {
  const gauge = new TcpGauge();
  const echoes: number[] = [];
  const at = new Map<number, number>();
  for (let now = 0; now <= 3000; now += 5) {
    const stalled = now >= 1000 && now < 1500;
    while (!stalled && (echoes[0] ?? Infinity) <= now) {
      echoes.shift();
      gauge.onEcho(now);
    }
    if (gauge.onWritten(500, now)) echoes.push(now + 100);
    at.set(now, gauge.bytes(now));
  }
  expect([at.get(995), at.get(1500), at.get(3000)]).toEqual([0, 0, 0]);
  expect(at.get(1495)).toBeCloseTo(50_000, -4);
});
