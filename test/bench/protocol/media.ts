import { lineChart, RFC_8867, report, reportPage, rfc8867, simulate, table, video } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { mean, sum } from "../shared/stats.ts";
import { type Part, seeds } from "./part.ts";

/** Where video flows share one direction at one RTT. */
const EQUAL_RTT = ["5.2", "5.4", "5.7", "5.8"];
const STEADY_MBPS = [0.4, 0.5, 0.7, 1, 1.3, 1.6, 2, 2.5, 3];
const STEADY = { seconds: 70, settle: 10, delaysMs: [10, 25, 50] };

type Row = Record<string, number>;

const least = (rows: readonly Row[], key: string): number =>
  Math.min(...rows.map((row) => row[key] ?? Number.NaN));
const most = (rows: readonly Row[], key: string): number =>
  Math.max(...rows.map((row) => row[key] ?? Number.NaN));

/** The media stack on the test cases of RFC 8867, and with a ladder of renditions on steady links. */
export function media(bench: Bench): Part {
  const runs = seeds(bench.quick ? 1 : 3);
  const cases = testCases(bench, runs);
  const ladder = STEADY_MBPS.map((mbps) => ({ mbps, rows: steadyLink(mbps, runs) }));
  const within = (chosen: (section: string) => boolean): Row[] =>
    cases.filter(({ section }) => chosen(section)).flatMap(({ rows }) => rows);
  const steady = ladder.flatMap(({ rows }) => rows);
  return {
    title: "The media stack, simulated",
    paragraphs: [
      `RFC 8867's test cases over Weir's engine. Each cell is the worst of ${runs.length} seeds; Jain's index and the share are taken while all flows are active.`,
      table(
        ["Case", "Link use %", "Queue p95 ms", "Jain", "Fair share beside TCP", "Frozen %", "Audio outage s"],
        cases.map(({ section, rows }) => [
          `§${section} ${RFC_8867.get(section)}`,
          least(rows, "use"),
          most(rows, "queue"),
          least(rows, "jain"),
          least(rows, "share"),
          most(rows, "frozen"),
          most(rows, "outage"),
        ]),
      ),
      `A ladder of renditions on steady links, less the first ${STEADY.settle} s of ${STEADY.seconds}. Each cell is the worst over the seeds and one-way delays of ${STEADY.delaysMs.join(", ")} ms.`,
      table(
        ["Mbit/s", "fps", "Queue p95 ms", "Link use %"],
        ladder.map(({ mbps, rows }) => [mbps, least(rows, "fps"), most(rows, "queue"), least(rows, "use")]),
      ),
    ],
    data: { cases, ladder },
    targets: [
      {
        name: "RFC 8867: Jain's index at equal RTT",
        value: least(
          within((s) => EQUAL_RTT.includes(s)),
          "jain",
        ),
        least: 0.9,
      },
      {
        name: "RFC 8867: fair share beside a long TCP flow",
        value: least(
          within((s) => s.startsWith("5.6")),
          "share",
        ),
        least: 1 / 3,
      },
      {
        name: "RFC 8867 §5.2–5.8: audio outage",
        value: most(
          within((s) => !s.startsWith("5.1")),
          "outage",
        ),
        most: 0,
        unit: " s",
      },
      { name: "Steady links: frame rate", value: least(steady, "fps"), least: 24, unit: " fps" },
      { name: "Steady links: queue p95", value: most(steady, "queue"), most: 100, unit: " ms" },
      { name: "Steady links: link use", value: least(steady, "use"), least: 60, unit: "%" },
    ],
  };
}

function testCases(bench: Bench, runs: readonly number[]): { section: string; rows: Row[] }[] {
  const sections = [...RFC_8867].map(([section, title]) => {
    const reports = runs.map((seed) => {
      const run = simulate({ ...rfc8867(section), seed });
      return { shared: run.between(...run.shared), ...report(`RFC 8867 §${section}: ${title}`, run) };
    });
    const rows = reports.map(({ whole, shared, fairness }) => {
      const figures = (key: string): number[] =>
        whole.flows.filter(({ kind }) => kind === "video").map((flow) => flow.figures[key] ?? Number.NaN);
      const [ours, tcp] = ["video", "reno"].map((kind) => shared.flows.find((flow) => flow.kind === kind));
      return {
        use: 100 * whole.use,
        queue: whole.queueDelayMs.p95,
        jain: fairness.jain.video ?? Number.NaN,
        share: ours && tcp ? ours.mbps / (shared.capacityMbps / 2) : Number.NaN,
        frozen: mean(figures("frozenPercent")),
        outage: sum(figures("audioOutageSeconds")),
      };
    });
    return { section, rows, first: reports.slice(0, 1) };
  });
  bench.save("protocol-rfc8867.html", reportPage(sections.flatMap(({ first }) => first)));
  for (const { section, first } of sections) {
    for (const { title, charts } of first) {
      if (charts[0]) bench.save(`protocol-rfc8867-${section}.svg`, lineChart({ ...charts[0], title }));
    }
  }
  return sections.map(({ section, rows }) => ({ section, rows }));
}

function steadyLink(mbps: number, runs: readonly number[]): Row[] {
  return STEADY.delaysMs.flatMap((delayMs) =>
    runs.map((seed) => {
      const run = simulate({
        seed,
        link: { mbps, delayMs },
        flows: [video({ renditions: "ladder" })],
        seconds: STEADY.seconds,
      });
      const { use, queueDelayMs, flows } = run.between(STEADY.settle);
      return { fps: flows[0]?.figures.fps ?? Number.NaN, queue: queueDelayMs.p95, use: 100 * use };
    }),
  );
}
