import { expect, test } from "vitest";
import {
  dccp,
  jain,
  parseScenario,
  RFC_8867,
  reno,
  report,
  reportPage,
  rfc8867,
  simulate,
  udp,
  web,
} from "./index.ts";

test.each([0.002, 0.01])("Reno follows the square-root law at %d loss", (loss) => {
  const run = simulate({ link: { mbps: 100, delayMs: 50, loss }, flows: [reno()], seconds: 300 });
  const mathisMbps = (1448 * 8 * Math.sqrt(1.5 / loss)) / 0.1 / 1e6;
  expect(run.between(30).flows[0].mbps / mathisMbps).toBeGreaterThan(0.8);
  expect(run.between(30).flows[0].mbps / mathisMbps).toBeLessThan(1.2);
});

test.each([
  ["Reno", reno()],
  ["CCID 2", dccp({ ccid: 2 })],
  ["CCID 3", dccp({ ccid: 3 })],
])("two %s flows fill a link and share it", (_, flow) => {
  const link = { mbps: 2, delayMs: 25, jitterMs: 5, queueMs: 100 };
  const { use, flows } = simulate({ link, flows: [flow, flow], seconds: 90 }).between(20);
  expect(use).toBeGreaterThan(0.9);
  expect(jain(flows.map(({ mbps }) => mbps))).toBeGreaterThan(0.9);
});

test("a flow keeps to its timetable, its own delay and its direction", () => {
  const run = simulate({
    link: { mbps: 5, delayMs: 10 },
    flows: [
      udp({ mbps: 1, start: 2, stop: 18, pauses: [[5, 10]], extraDelayMs: 40 }),
      udp({ mbps: 2, reverse: true }),
    ],
    seconds: 20,
  });
  const sending = [1, 3, 7, 12, 19].map((at) => run.between(at, at + 1).packets > 0);
  expect(sending).toEqual([false, true, false, true, false]);
  const { flows, back } = run.between();
  expect(flows[0]).toMatchObject({ name: "udp #1", seconds: 11, mbps: expect.closeTo(1, 1) });
  expect(flows.map(({ delayMs }) => delayMs.p50)).toEqual([51.8, 10]);
  expect(back.mbps).toBeCloseTo(2.05, 1);
  expect(run.shared).toEqual([12, 18]);
});

test("web traffic is pages of 90 to 150 kB, about ten seconds apart", () => {
  const [flow] = simulate({ link: { mbps: 10, delayMs: 20 }, flows: [web()], seconds: 2000 }).between().flows;
  const pages = flow.samples.pageSeconds.count;
  expect(pages / 200).toBeCloseTo(1, 0);
  expect((flow.mbps * 2000 * 125) / pages / 120).toBeCloseTo(1, 1);
});

test("a seed replays exactly", () => {
  const simulation = {
    link: { mbps: 1, delayMs: 20, loss: 0.01 },
    flows: [dccp({ ccid: 3 }), reno()],
    seconds: 10,
  };
  const run = (seed: number) => simulate({ ...simulation, seed }).between();
  expect(run(3)).toEqual(run(3));
  expect(run(3)).not.toEqual(run(4));
});

test.each([...RFC_8867.keys()])("RFC 8867 §%s carries every flow under test", (section) => {
  const { flows } = simulate(rfc8867(section, { kind: "udp", mbps: 0.1 })).between();
  for (const flow of flows.filter(({ kind }) => kind === "udp")) expect(flow.mbps).toBeGreaterThan(0.08);
});

test("the page keeps names as text", () => {
  const run = simulate({ link: { mbps: 1 }, flows: [udp({ mbps: 0.1, name: "<img>" })], seconds: 2 });
  const page = reportPage([report("<script>", run)]);
  expect(page).toContain("&#60;img&#62;");
  expect(page).not.toMatch(/<img|<script|NaN/);
});

test.each([
  [{ flows: [{ kind: "bbr" }] }, "flows.0.kind must be one of"],
  [{ flows: [{ kind: "udp" }] }, "flows.0.mbps is missing"],
  [{ flows: [{ kind: "reno", rate: 1 }] }, "flows.0.rate is not a setting"],
  [{ flows: [{ kind: "reno", start: 10 }] }, "flows.0.start must come before"],
  [{ flows: [{ kind: "reno", reverse: true }] }, "back.mbps is missing"],
  [{ seconds: "10" }, 'seconds must be a number from 1 to 86400, not "10"'],
])("a scenario with %j is refused", (fault, message) => {
  expect(() =>
    parseScenario({ seconds: 10, link: { mbps: 1 }, flows: [{ kind: "reno" }], ...fault }),
  ).toThrow(message);
});
