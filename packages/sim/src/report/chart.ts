import { formatNumber } from "./table.ts";

const WIDTH = 720;
const LEFT = 60;
const RIGHT = WIDTH - 20;
const PLOT_HEIGHT = 200;
/** Okabe and Ito's palette, which colour-blind readers can tell apart. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195"];

export interface Line {
  readonly name: string;
  /** A y of NaN leaves a gap. */
  readonly points: readonly (readonly [x: number, y: number])[];
  /** `reference` is a grey dashed line, for a capacity or a target. */
  readonly style?: "line" | "dots" | "reference";
}

export interface LineChart {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly lines: readonly Line[];
  readonly logX?: boolean;
  readonly logY?: boolean;
}

export interface BarChart {
  readonly title: string;
  readonly yLabel: string;
  readonly groups: readonly string[];
  /** Each has one value for each group. */
  readonly bars: readonly { readonly name: string; readonly values: readonly number[] }[];
}

interface Axis {
  readonly ticks: readonly number[];
  /** From 0 at the first tick to 1 at the last. */
  place(value: number): number;
}

/** A standalone SVG image. */
export function lineChart(chart: LineChart): string {
  const points = chart.lines.flatMap((line) => line.points);
  const xs = axis(
    points.map(([x]) => x),
    chart.logX,
    false,
  );
  const ys = axis(
    points.map(([, y]) => y),
    chart.logY,
  );
  let coloured = 0;
  const keys = chart.lines.map(({ name, style }) => ({
    name,
    colour: style === "reference" ? "#777" : colour(coloured++),
  }));
  const x = (value: number): string => (LEFT + xs.place(value) * (RIGHT - LEFT)).toFixed(1);
  const marks = chart.lines.map((line, index) => {
    let penDown = false;
    const moves = line.points.map(([px, py]) => {
      const joined = penDown && line.style !== "dots";
      penDown = Number.isFinite(ys.place(py));
      return penDown ? `${joined ? "L" : "M"}${x(px)} ${height(ys, py).toFixed(1)}${joined ? "" : "h0"}` : "";
    });
    const dash = line.style === "reference" ? ' stroke-dasharray="4 5"' : "";
    return `<path d="${moves.join("")}" stroke="${keys[index]?.colour}" stroke-width="${line.style === "dots" ? 7 : 1.5}"${dash} fill="none" stroke-linecap="round" stroke-linejoin="round"/>`;
  });
  return frame(chart, keys, ys, [
    ...marks,
    ...xs.ticks.map((tick) => text(x(tick), PLOT_HEIGHT + 17, formatNumber(tick))),
    text((LEFT + RIGHT) / 2, PLOT_HEIGHT + 35, chart.xLabel),
  ]);
}

/** A standalone SVG image, with each bar's value written over it. */
export function barChart(chart: BarChart): string {
  const ys = axis(chart.bars.flatMap(({ values }) => values));
  const groupWidth = (RIGHT - LEFT) / chart.groups.length;
  const barWidth = Math.min(60, (0.8 * groupWidth) / chart.bars.length);
  const marks = chart.groups.flatMap((group, g) => {
    const centre = LEFT + (g + 0.5) * groupWidth;
    const bars = chart.bars.map(({ values }, b) => {
      const value = values[g];
      const left = centre + (b - chart.bars.length / 2) * barWidth;
      const top = height(ys, Number.isFinite(value) ? (value as number) : 0);
      const box = `x="${left.toFixed(1)}" y="${top.toFixed(1)}" width="${(barWidth - 2).toFixed(1)}" height="${(PLOT_HEIGHT - top).toFixed(1)}"`;
      return `<rect ${box} fill="${colour(b)}"/>${text(left + barWidth / 2 - 1, top - 4, formatNumber(value), 'text-anchor="middle" font-size="10"')}`;
    });
    return [...bars, text(centre, PLOT_HEIGHT + 17, group)];
  });
  return frame(
    chart,
    chart.bars.map(({ name }, b) => ({ name, colour: colour(b) })),
    ys,
    marks,
  );
}

export function escapeMarkup(value: string): string {
  return value.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function frame(
  { title, yLabel }: LineChart | BarChart,
  keys: readonly { name: string; colour: string }[],
  ys: Axis,
  marks: readonly string[],
): string {
  let left = LEFT;
  let baseline = 42;
  const legend = keys.map((key) => {
    const width = 32 + 7 * key.name.length;
    if (left + width > WIDTH && left > LEFT) [left, baseline] = [LEFT, baseline + 17];
    left += width;
    return `<rect x="${left - width}" y="${baseline - 9}" width="10" height="10" fill="${key.colour}"/>${text(left - width + 15, baseline, key.name, "")}`;
  });
  const grid = ys.ticks.map((tick) => {
    const y = height(ys, tick);
    return `<path d="M${LEFT} ${y.toFixed(1)}H${RIGHT}" stroke="#e3e3e3"/>${text(LEFT - 6, y + 4, formatNumber(tick), 'text-anchor="end"')}`;
  });
  const top = baseline + 20;
  const size = `${WIDTH} ${top + PLOT_HEIGHT + 45}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size}" width="${WIDTH}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#222">`,
    `<title>${escapeMarkup(title)}</title><rect width="100%" height="100%" fill="#fff"/>`,
    text(LEFT, 22, title, 'font-size="15" font-weight="600"'),
    ...legend,
    `<g transform="translate(0 ${top})">`,
    text(-PLOT_HEIGHT / 2, 16, yLabel, 'text-anchor="middle" transform="rotate(-90)"'),
    ...grid,
    ...marks,
    "</g></svg>\n",
  ].join("\n");
}

function text(
  x: number | string,
  y: number,
  content: string,
  attributes: string = 'text-anchor="middle"',
): string {
  return `<text x="${Number(x).toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escapeMarkup(content)}</text>`;
}

function colour(index: number): string {
  return COLOURS[index % COLOURS.length] as string;
}

function height(ys: Axis, value: number): number {
  return PLOT_HEIGHT * (1 - ys.place(value));
}

/** Round ticks that span the values; on a log axis, powers of ten. */
function axis(values: readonly number[], log: boolean = false, fromZero: boolean = !log): Axis {
  const scale = log ? Math.log10 : (value: number): number => value;
  const scaled = values.map((value) => scale(value)).filter(Number.isFinite);
  const least = scaled.reduce((a, b) => Math.min(a, b), fromZero ? 0 : (scaled[0] ?? 0));
  const span = scaled.reduce((a, b) => Math.max(a, b), least) - least || 1;
  const power = 10 ** Math.floor(Math.log10(span / 6));
  const step = log ? 1 : power * ([1, 2, 5].find((factor) => span / (factor * power) <= 6.5) ?? 10);
  const first = Math.floor(least / step);
  const count = Math.max(1, Math.ceil((least + span) / step - 1e-9) - first);
  return {
    ticks: Array.from({ length: count + 1 }, (_, i) => (log ? 10 ** (first + i) : (first + i) * step)),
    place: (value) => (scale(value) / step - first) / count,
  };
}
