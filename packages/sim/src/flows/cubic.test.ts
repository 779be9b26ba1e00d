import { expect, test } from "vitest";
import { cubic, jain, parseScenario, reno, type SimulatedFlow, simulate } from "../index.ts";
import { CubicRule } from "./cubic-rule.ts";

/** The window each second after a loss, on a path of 250 ms that loses nothing more. */
function curveAfterLoss(rule: CubicRule, before: number, seconds: number): number[] {
  const size = rule.reduce(before);
  const window = { size, threshold: size };
  const sizes: number[] = [];
  for (let now = 0; sizes.length <= seconds; now += 250_000 / window.size) {
    if (now >= sizes.length * 1e6) sizes.push(window.size);
    rule.grow(window, now - 250_000, 250_000, now);
  }
  return sizes;
}

test("the window follows the curve of RFC 9438 §4.2", () => {
  const k = Math.cbrt(300 / 0.4);
  for (const [t, size] of curveAfterLoss(new CubicRule(), 1000, 18).entries())
    expect(Math.abs(size - (1000 + 0.4 * (t - k) ** 3))).toBeLessThan(5);
});

test("a second loss short of the plateau lowers it further (§4.7)", () => {
  const rule = new CubicRule();
  rule.reduce(1000);
  expect(curveAfterLoss(rule, 800, 7)[7]).toBeCloseTo(0.85 * 800, 0);
});

test("fills a long fat link that Reno leaves half empty", () => {
  const link = { mbps: 30, delayMs: 100, queueMs: 40 };
  const use = (flow: SimulatedFlow) => simulate({ link, flows: [flow], seconds: 40 }).between(15).use;
  expect(use(cubic())).toBeGreaterThan(0.93);
  expect(use(reno())).toBeLessThan(0.5);
});

test("a latecomer gets its share", () => {
  const link = { mbps: 10, delayMs: 25, jitterMs: 2, queueMs: 50 };
  const { use, flows } = simulate({ link, flows: [cubic(), cubic({ start: 10 })], seconds: 90 }).between(40);
  expect(use).toBeGreaterThan(0.98);
  expect(jain(flows.map(({ mbps }) => mbps))).toBeGreaterThan(0.97);
});

test("matches Reno where windows are small (§4.3)", () => {
  const link = { mbps: 100, delayMs: 10, loss: 0.005 };
  const mbps = (flow: SimulatedFlow) =>
    simulate({ link, flows: [flow], seconds: 40 }).between(5).flows[0].mbps;
  expect(Math.abs(mbps(cubic()) / mbps(reno()) - 1)).toBeLessThan(0.2);
});

test("sends again only what was dropped, even when acknowledgements are lost", () => {
  const back = { delayMs: 25, loss: 0.1 };
  const run = simulate({ link: { mbps: 5, delayMs: 25 }, back, flows: [cubic({ stop: 28 })], seconds: 30 });
  const { dropped, flows } = run.between();
  expect(dropped).toBeGreaterThan(20);
  expect(flows[0].counts).toEqual({ retransmissions: dropped });
});

test("comes back after an outage and after a pause of its own", () => {
  const link = { mbps: 5, delayMs: 25, outages: [[5, 7]] };
  const run = simulate(parseScenario({ seconds: 30, link, flows: [{ kind: "cubic", pauses: [[15, 20]] }] }));
  expect(run.between(5, 10).flows[0].counts.timeouts).toBeGreaterThan(0);
  expect(run.between(11, 15).use).toBeGreaterThan(0.98);
  expect(run.between(17, 20).packets).toBe(0);
  expect(run.between(22, 30).use).toBeGreaterThan(0.98);
});
