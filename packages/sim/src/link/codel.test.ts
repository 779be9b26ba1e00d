import { expect, test } from "vitest";
import { type LinkSettings, reno, simulate } from "../index.ts";
import { CoDel } from "./codel.ts";
import { probe } from "./testing/probe.ts";

test("holds Reno's standing queue near the target", () => {
  const run = (discipline: LinkSettings["discipline"]) =>
    simulate({ link: { mbps: 10, delayMs: 10, discipline }, flows: [reno()], seconds: 30 }).between(10);
  const { use, queueDelayMs } = run("codel");
  expect(use).toBeGreaterThan(0.9);
  expect(queueDelayMs.p50).toBeLessThan(5);
  expect(queueDelayMs.p95).toBeLessThan(12);
  expect(run("tail-drop").queueDelayMs.p50).toBeGreaterThan(150);
});

test("drops after an interval, then at interval / √count, and resumes at its last rate", () => {
  const dropsMs: number[] = [];
  let enteredAt = 0;
  const coDel = new CoDel({
    headEnteredAt: () => enteredAt,
    bitsBehindHead: () => 1e6,
    dropHead: (now) => dropsMs.push(now / 1000),
  });
  for (let ms = 0; ms < 700; ms++) {
    enteredAt = 1000 * (ms - (ms >= 400 && ms < 500 ? 4 : 5));
    coDel.onDequeue(1000 * ms);
  }
  expect(dropsMs).toEqual([100, 200, 271, 329, 379, 600, 650, 695]);
});

test("lets a burst through that drains within the interval", () => {
  const { time, send, arrivalsMs } = probe({ mbps: 12, discipline: "codel" });
  send(100);
  time.run(1);
  expect(arrivalsMs).toHaveLength(100);
});

test("spares the last packets of a slow link, and counts what it drops", () => {
  const { time, forward, send, arrivalsMs } = probe({ mbps: 0.06, queueMs: 5000, discipline: "codel" });
  send(20);
  time.run(10);
  expect(forward.between().dropped).toBeGreaterThan(5);
  expect(forward.between().dropped + arrivalsMs.length).toBe(20);
  expect(send(3)).toBe(3);
  time.run(10);
  expect(forward.between(10, 20).dropped).toBe(0);
});
