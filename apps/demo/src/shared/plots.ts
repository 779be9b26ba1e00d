import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { create } from "./dom.ts";

const SECONDS_SHOWN = 30;
const HEIGHT = 116;
const COLOURS = ["#3dd6c3", "#f5b84b", "#8fa8ff"];
const AXIS = { stroke: "#93a4b7", font: "11px system-ui", ticks: { show: false } };

export interface PlotSpec<Stats> {
  readonly title: string;
  readonly unit: string;
  readonly decimals: number;
  /** The scale reaches at least this, so that noise looks like noise. */
  readonly leastTop: number;
  /** The scale follows the first line, and the others up to three times that. */
  readonly lines: Record<string, (stats: Stats) => number>;
}

/** Draws a card for each plot. Returns a function that adds one sample, or a gap, to them all. */
export function livePlots<Stats>(
  container: HTMLElement,
  specs: readonly PlotSpec<Stats>[],
): (stats: Stats | undefined) => void {
  const adders = specs.map((spec) => livePlot(container, spec));
  return (stats) => {
    for (const add of adders) add(stats);
  };
}

function livePlot<Stats>(container: HTMLElement, spec: PlotSpec<Stats>): (stats: Stats | undefined) => void {
  const lines = Object.entries(spec.lines).map(([name, read], index) => {
    const reading = create("b", {}, "–");
    const stroke = COLOURS[index] as string;
    reading.style.color = stroke;
    return { name, read, reading, stroke, values: [] as (number | null)[] };
  });
  const times: number[] = [];
  const area = create("div", {});
  const readings = lines.map(({ name, reading }) => create("span", {}, reading, ` ${name}`));
  container.append(
    create(
      "section",
      { className: "card" },
      create("h2", {}, spec.title, create("span", { className: "hint" }, ` ${spec.unit}`)),
      create("div", { className: "readings" }, ...readings),
      area,
    ),
  );

  const top = (most: number): number => {
    const first = Math.max(0, ...(lines[0]?.values ?? []).map((value) => value ?? 0));
    return 1.1 * Math.max(spec.leastTop, first > 0 ? Math.min(most, 3 * first) : most);
  };
  const plot = new uPlot(
    {
      width: 0,
      height: HEIGHT,
      padding: [10, 0, 8, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: (_, __, latest) => [latest - SECONDS_SHOWN, latest] },
        y: { range: (_, __, most) => [0, top(most ?? 0)] },
      },
      axes: [{ show: false }, { ...AXIS, size: 34, space: 26, grid: { stroke: "#243140", width: 1 } }],
      series: [
        {},
        ...lines.map(({ stroke }, index) => ({
          stroke,
          width: 1.5,
          fill: index === 0 ? `${stroke}22` : undefined,
          points: { show: false },
        })),
      ],
    },
    [times, ...lines.map(({ values }) => values)],
    area,
  );
  new ResizeObserver(() => plot.setSize({ width: area.clientWidth, height: HEIGHT })).observe(area);

  return (stats) => {
    const now = performance.now() / 1000;
    times.push(now);
    const expired = times.findIndex((time) => time >= now - SECONDS_SHOWN);
    times.splice(0, expired);
    for (const { read, reading, values } of lines) {
      const value = stats === undefined ? null : read(stats);
      values.push(value);
      values.splice(0, expired);
      reading.textContent = value?.toFixed(spec.decimals) ?? "–";
    }
    if (!document.hidden) plot.setData([times, ...lines.map(({ values }) => values)]);
  };
}
