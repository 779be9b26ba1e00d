import type { Ccid } from "@weir/dccp";
import {
  dccp,
  jain,
  type Line,
  lineChart,
  reno,
  type SimulatedFlow,
  type SimulationRun,
  simulate,
  table,
} from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { mean, median, variation } from "../shared/stats.ts";
import type { Target } from "../shared/targets.ts";
import { PACKET_SIZE, type Part } from "./part.ts";

interface Path {
  readonly mbps: number;
  readonly rttMs: number;
  /** Of each of the two kinds. */
  readonly flows: number;
}

const PATHS: readonly Path[] = [
  { mbps: 2, rttMs: 50, flows: 1 },
  { mbps: 4, rttMs: 200, flows: 2 },
  { mbps: 6, rttMs: 30, flows: 2 },
  { mbps: 10, rttMs: 100, flows: 4 },
  { mbps: 15, rttMs: 50, flows: 8 },
];
const SETTLE_SECONDS = 30;
/** The window over which a rate is taken, to judge how it varies. */
const WINDOW_SECONDS = 0.5;

type Maker = (start: number) => SimulatedFlow;

const tcp: Maker = (start) => reno({ start, packetSize: PACKET_SIZE });

function ccid(id: Ccid): Maker {
  return (start) => dccp({ ccid: id, start, packetSize: id === 4 ? undefined : PACKET_SIZE });
}

/** The two kinds alternate in `flows`. A little jitter keeps the tail-drop queue from locking their phases. */
function share({ mbps, rttMs, flows }: Path, first: Maker, second: Maker, seconds: number): SimulationRun {
  return simulate({
    link: { mbps, delayMs: rttMs / 2, jitterMs: 2, queueMs: Math.max(50, rttMs) },
    back: { delayMs: rttMs / 2, jitterMs: 5 },
    flows: Array.from({ length: 2 * flows }, (_, index) => (index % 2 ? second : first)(0.3 * index)),
    seconds,
  });
}

/** Each flow's rate, window by window. */
function ratesOf(run: SimulationRun): number[][] {
  const windows = Array.from({ length: (run.seconds - SETTLE_SECONDS) / WINDOW_SECONDS }, (_, index) => {
    const from = SETTLE_SECONDS + index * WINDOW_SECONDS;
    return run.between(from, from + WINDOW_SECONDS).flows;
  });
  return (windows[0] ?? []).map((_, flow) => windows.map((flows) => flows[flow]?.mbps ?? 0));
}

/** The first kind's mean of `measure` over the second kind's. */
function ratio(rates: number[][], measure: (rates: number[]) => number): number {
  const ofKind = (kind: number): number => mean(rates.filter((_, flow) => flow % 2 === kind).map(measure));
  return ofKind(0) / ofKind(1);
}

export function fairness(bench: Bench): Part {
  const seconds = bench.quick ? 70 : 330;
  const rows = PATHS.map((path) => {
    const beside = (id: Ccid): number[][] => ratesOf(share(path, ccid(id), tcp, seconds));
    const equals = (id: Ccid): number =>
      jain(
        ratesOf(
          share(id === 4 ? { ...path, mbps: 0.2 * path.flows } : path, ccid(id), ccid(id), seconds),
        ).map(mean),
      );
    const tfrc = beside(3);
    return {
      path,
      ccid2: ratio(beside(2), mean),
      ccid3: ratio(tfrc, mean),
      variability: ratio(tfrc, variation),
      jain: [equals(2), equals(3), equals(4)],
      example: tfrc.slice(0, 2).map((rates) => rates.slice(0, 60 / WINDOW_SECONDS)),
    };
  });
  const lines = (rows[3]?.example ?? []).map(
    (rates, flow): Line => ({
      name: flow === 0 ? "CCID 3" : "Reno",
      points: rates.map((rate, index) => [SETTLE_SECONDS + index * WINDOW_SECONDS, rate]),
    }),
  );
  const title = "One CCID 3 flow and one Reno flow, of four each on 10 Mbit/s";
  bench.save("protocol-fairness.svg", lineChart({ title, xLabel: "seconds", yLabel: "Mbit/s", lines }));

  const withinTwo = (name: string, ratios: number[]): Target => ({
    name: `${name}'s rate over Reno's, at worst`,
    value: ratios.reduce((a, b) => (Math.abs(Math.log(a)) > Math.abs(Math.log(b)) ? a : b)),
    least: 0.5,
    most: 2,
    unit: "×",
  });
  return {
    title: "Sharing a link",
    paragraphs: [
      `${seconds} s, less the first ${SETTLE_SECONDS}, through a tail-drop queue of one RTT (50 ms at least). Half the flows are Reno, except for Jain's index, where all are of one CCID (CCID 4 on 0.1 Mbit/s a flow, so that its congestion control binds before its cap of 100 packets a second). Variability is the coefficient of variation of a flow's delivered rate over ${WINDOW_SECONDS} s windows.`,
      table(
        [
          "Mbit/s",
          "RTT ms",
          "Flows",
          "CCID 2 / Reno",
          "CCID 3 / Reno",
          "Variability, CCID 3 / Reno",
          "Jain 2",
          "Jain 3",
          "Jain 4",
        ],
        rows.map(({ path, ...row }) => [
          path.mbps,
          path.rttMs,
          2 * path.flows,
          row.ccid2,
          row.ccid3,
          row.variability,
          ...row.jain,
        ]),
      ),
      "The rates on a full link add up to a constant, so with few flows CCID 3 takes up whatever Reno lets go. With one of each, the ratio of their variabilities is just the inverse of the ratio of their rates.",
    ],
    data: rows,
    targets: [
      withinTwo(
        "CCID 2",
        rows.map(({ ccid2 }) => ccid2),
      ),
      withinTwo(
        "CCID 3",
        rows.map(({ ccid3 }) => ccid3),
      ),
      {
        name: "CCID 3's variability over Reno's, median of the links",
        value: median(rows.map(({ variability }) => variability)),
        most: 0.5,
        unit: "×",
      },
      {
        name: "CCID 3's variability over Reno's, at worst",
        value: Math.max(...rows.map(({ variability }) => variability)),
        most: 0.5,
        unit: "×",
      },
      {
        name: "Jain's index among equal flows, at worst",
        value: Math.min(...rows.flatMap((row) => row.jain)),
        least: 0.95,
      },
    ],
  };
}
