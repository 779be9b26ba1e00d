import type { FlowMeasurement } from "../flows/flow.ts";
import type { LinkMeasurement } from "../link/bottleneck.ts";
import { jain, STEP } from "../series.ts";
import type { Measurement, SimulationRun } from "../simulate.ts";
import { escapeMarkup, type Line, type LineChart, lineChart } from "./chart.ts";
import { type Cell, formatNumber, table } from "./table.ts";

/** Points along each plot. */
const POINTS = 200;

/** A run as plain data. */
export interface SimulationReport {
  readonly title: string;
  readonly whole: Measurement;
  /** Jain's index for each kind that has several flows, while all flows are active. */
  readonly fairness: { readonly from: number; readonly to: number; readonly jain: Record<string, number> };
  readonly charts: readonly LineChart[];
}

export function report(title: string, run: SimulationRun): SimulationReport {
  const [from, to] = run.shared;
  const rivals = run
    .between(from, to)
    .flows.filter(({ kind, reverse, seconds }) => kind !== "web" && !reverse && seconds > 0);
  const indices = [...Map.groupBy(rivals, ({ kind }) => kind)]
    .filter(([, flows]) => flows.length > 1)
    .map(([kind, flows]) => [kind, jain(flows.map(({ mbps }) => mbps))]);
  return {
    title,
    whole: run.between(),
    fairness: { from, to, jain: Object.fromEntries(indices) },
    charts: charts(run),
  };
}

function charts(run: SimulationRun): LineChart[] {
  const step = Math.max(5, Math.ceil(run.seconds / POINTS / STEP)) * STEP;
  const windows = Array.from({ length: Math.floor(run.seconds / step + 1e-9) }, (_, i) =>
    run.between(i * step, (i + 1) * step),
  );
  const line = (name: string, read: (window: Measurement) => number | undefined): Line => ({
    name,
    points: windows.map((window, i) => [(i + 0.5) * step, read(window) ?? Number.NaN]),
  });
  const { flows } = run.between();
  const perFlow = (read: (flow: FlowMeasurement) => number | undefined): Line[] =>
    flows.map(({ name }, index) => line(name, (window) => read(window.flows[index] as FlowMeasurement)));
  const chart = (title: string, yLabel: string, lines: Line[]): LineChart => ({
    title,
    xLabel: "seconds",
    yLabel,
    lines: lines.filter(({ points }) => points.some(([, y]) => Number.isFinite(y))),
  });
  const bothWays = (read: (link: LinkMeasurement) => number): Line[] => [
    line("forward", read),
    line("return", ({ back }) => (back.capacityMbps < Infinity ? read(back) : undefined)),
  ];
  return [
    chart("Delivered rate", "Mbit/s", [
      ...perFlow(({ mbps }) => mbps),
      { ...line("capacity", ({ capacityMbps }) => capacityMbps), style: "reference" },
    ]),
    chart(
      "Queue delay, p95",
      "ms",
      bothWays(({ queueDelayMs }) => queueDelayMs.p95),
    ),
    chart(
      "End-to-end delay, p95",
      "ms",
      perFlow(({ delayMs }) => delayMs.p95),
    ),
    chart(
      "Packets dropped or lost",
      "%",
      bothWays(({ dropped, lost, packets }) => (100 * (dropped + lost)) / packets),
    ),
    ...keysOf(flows, "samples").map((key) =>
      chart(
        labelOf(key),
        "mean",
        perFlow(({ samples }) => samples[key]?.mean),
      ),
    ),
    ...keysOf(flows, "figures").map((key) =>
      chart(
        labelOf(key),
        "",
        perFlow(({ figures }) => figures[key]),
      ),
    ),
  ];
}

function keysOf(flows: readonly FlowMeasurement[], group: "samples" | "figures"): string[] {
  return [...new Set(flows.flatMap((flow) => Object.keys(flow[group])))];
}

const UNITS: Record<string, string> = { Mbps: "Mbit/s", Ms: "ms", Seconds: "s", Percent: "%" };

/** `screenDelayMs` reads "Screen delay ms". */
function labelOf(key: string): string {
  const words = key.split(/(?=[A-Z])/).map((word) => UNITS[word] ?? word.toLowerCase());
  return key === "fps" ? key : words.join(" ").replace(/^./, (first) => first.toUpperCase());
}

type Table = [header: string[], rows: Cell[][]];

export function linkTable(links: Record<string, LinkMeasurement>): Table {
  return [
    ["Link", "Mbit/s", "Use %", "Queue p50 ms", "Queue p95 ms", "Packets", "Dropped", "Lost"],
    Object.entries(links).map(([name, link]) => [
      name,
      link.mbps,
      link.capacityMbps < Infinity ? 100 * link.use : undefined,
      link.queueDelayMs.p50,
      link.queueDelayMs.p95,
      link.packets,
      link.dropped,
      link.lost,
    ]),
  ];
}

function tables({ whole }: SimulationReport): Table[] {
  const figures = keysOf(whole.flows, "figures");
  const flows = whole.flows.map((flow) => [
    flow.name,
    flow.mbps,
    flow.delayMs.p50,
    flow.delayMs.p95,
    ...figures.map((key) => flow.figures[key]),
  ]);
  return [
    [["Flow", "Mbit/s", "Delay p50 ms", "Delay p95 ms", ...figures.map(labelOf)], flows],
    linkTable({ forward: whole, return: whole.back }),
  ];
}

function fairnessLines({ fairness }: SimulationReport): string[] {
  return Object.entries(fairness.jain).map(
    ([kind, index]) =>
      `Jain's index among ${kind} flows, ${fairness.from} to ${fairness.to} s: ${formatNumber(index)}`,
  );
}

export function reportText(report: SimulationReport): string {
  return [report.title, ...tables(report).map((parts) => table(...parts)), ...fairnessLines(report)].join(
    "\n\n",
  );
}

/** One HTML page that needs no script and no other file. */
export function reportPage(reports: readonly SimulationReport[]): string {
  const element = (tag: string, content: Cell): string =>
    `<${tag}>${escapeMarkup(typeof content === "string" ? content : formatNumber(content))}</${tag}>`;
  const row = (tag: string, cells: Cell[]): string =>
    `<tr>${cells.map((cell) => element(tag, cell)).join("")}</tr>`;
  const sections = reports.flatMap((report) => [
    element("h2", report.title),
    ...tables(report).map(
      ([header, rows]) =>
        `<table>${row("th", header)}${rows.map((cells) => row("td", cells)).join("")}</table>`,
    ),
    ...fairnessLines(report).map((line) => element("p", line)),
    `<div>${report.charts.map(lineChart).join("")}</div>`,
  ]);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Weir simulator</title>
<style>
body { font: 15px system-ui, sans-serif; color: #222; background: #fff; max-width: 1440px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em }
table { display: block; overflow-x: auto; border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums }
th, td { padding: .3em .8em; text-align: right; border-bottom: 1px solid #e3e3e3; white-space: nowrap }
tr > :first-child { text-align: left }
div { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 560px), 1fr)); gap: 1em }
svg { width: 100% }
</style>
<h1>Weir simulator</h1>
${sections.join("\n")}
</html>
`;
}
