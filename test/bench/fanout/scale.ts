import { setTimeout as sleep } from "node:timers/promises";
import { lineChart, table } from "@weir/sim";
import type { Measurement } from "../../../apps/cli/src/load/crowd.ts";
import type { Bench } from "../shared/bench.ts";
import type { BareMode, BareServer } from "./bare-server.ts";
import { DEADLINE_MS, JOINS_PER_SECOND, type Outcome, STREAM } from "./part.ts";
import { type Remote, start } from "./process.ts";
import type { usage } from "./usage.ts";
import type { Viewers } from "./viewers.ts";
import type { WeirServer } from "./weir-server.ts";

const MOST = 200;

interface Cost {
  readonly cores: number;
  readonly packetsPerSecond: number;
}

interface Step extends Cost, Measurement {
  /** Resident bytes above those of the idle server. */
  readonly memory: number;
}

/** CPU, memory and timeliness as the crowd grows, beside the bare engine. */
export async function scale(bench: Bench): Promise<Outcome> {
  const seconds = bench.quick ? 4 : 8;
  const steps = await growWeir(
    bench,
    bench.quick ? [20, 60, 100, MOST] : [20, 50, 75, 100, 125, 150, MOST],
    seconds,
  );
  const [first, last] = [steps[0], steps.at(-1)] as [Step, Step];
  // Past this step frames are dropped, so its figures are the last that describe the whole stream.
  const held = steps.findLast((step) => step.onTime >= 0.99) ?? first;
  const streams = await runBare(bench, "streams", held.viewers, seconds);
  const addon = await runBare(bench, "addon", held.viewers, seconds);
  const addonAtMost = held === last ? addon : await runBare(bench, "addon", MOST, seconds);
  const perViewer = (step: Step, figure: "cores" | "memory"): number => step[figure] / step.viewers;
  const growth = (step: Step, figure: "cores" | "memory"): number =>
    perViewer(step, figure) / perViewer(first, figure);

  const plot = (title: string, yLabel: string, y: (step: Step) => number): string =>
    lineChart({
      title,
      xLabel: "viewers of 1 Mbit/s",
      yLabel,
      lines: [{ name: "Weir", points: steps.map((step) => [step.viewers, y(step)]) }],
    });
  bench.save(
    "fanout-cpu.svg",
    plot("Server CPU", "cores", (step) => step.cores),
  );
  bench.save(
    "fanout-memory.svg",
    plot("Server memory above idle", "MB", (step) => step.memory / 1e6),
  );

  const costRow = (name: string, cost: Cost): (string | number)[] => [
    name,
    cost.packetsPerSecond,
    cost.cores,
    microsPerPacket(cost),
  ];
  const markdown = [
    table(
      [
        "Viewers",
        "Server cores",
        "kB per viewer",
        "On time %",
        "Delay p50 ms",
        "Delay p95 ms",
        "Generator cores",
      ],
      steps.map((step) => [
        step.viewers,
        step.cores,
        perViewer(step, "memory") / 1000,
        (100 * step.onTime).toFixed(2),
        step.delayMs.p50,
        step.delayMs.p95,
        step.generator.cores,
      ]),
    ),
    table(
      ["Sender", "Packets delivered a second", "Cores", "µs per packet"],
      [
        costRow(`Weir, ${held.viewers} viewers`, held),
        costRow(`bare engine, ${held.viewers}`, streams),
        costRow(`its addon alone, ${held.viewers}`, addon),
        costRow(`Weir, ${MOST} viewers`, last),
        costRow(`the addon alone, ${MOST}`, addonAtMost),
      ],
    ),
  ].join("\n\n");
  const costOver = (bare: Cost): number => microsPerPacket(held) / microsPerPacket(bare);
  const times = { unit: "×" };
  return {
    markdown,
    data: { steps, streams, addon, addonAtMost },
    targets: [
      {
        name: "Most viewers with 99% of frames on time",
        value: held.onTime >= 0.99 ? held.viewers : 0,
        least: MOST,
      },
      {
        name: `Frames within ${DEADLINE_MS} ms, ${MOST} viewers`,
        value: 100 * last.onTime,
        least: 99,
        unit: "%",
      },
      {
        name: `CPU per packet over the bare engine's, ${held.viewers} viewers`,
        value: costOver(streams),
        most: 1.5,
        ...times,
      },
      { name: "The same, over its addon alone", value: costOver(addon), most: 1.5, ...times },
      {
        name: `Memory per viewer, ${MOST} viewers`,
        value: perViewer(last, "memory") / 1000,
        most: 500,
        unit: " kB",
      },
      {
        name: `CPU per viewer, ${held.viewers} over ${first.viewers}`,
        value: growth(held, "cores"),
        most: 1.2,
        ...times,
      },
      {
        name: `Memory per viewer, ${MOST} over ${first.viewers}`,
        value: growth(last, "memory"),
        most: 1.2,
        ...times,
      },
    ],
  };
}

async function growWeir(bench: Bench, sizes: readonly number[], seconds: number): Promise<Step[]> {
  const server = start<WeirServer>("weir-server.ts", "server");
  const viewers = start<Viewers>("viewers.ts", "viewers");
  try {
    const url = await server.listen(STREAM);
    await sleep(1000);
    const idle = await server.memory();
    const steps: Step[] = [];
    for (const size of sizes) {
      bench.log(`Weir, ${size} viewers`);
      await viewers.join(url, size, JOINS_PER_SECOND);
      const [measured, cores] = await withCores(server, () => viewers.measure(seconds, DEADLINE_MS));
      steps.push({ ...measured, cores, memory: (await server.memory()).resident - idle.resident });
    }
    return steps;
  } finally {
    await Promise.all([server.kill(), viewers.kill()]);
  }
}

async function runBare(bench: Bench, mode: BareMode, size: number, seconds: number): Promise<Cost> {
  bench.log(`Bare engine (${mode}), ${size} viewers`);
  const server = start<BareServer>("bare-server.ts", "server");
  const viewers = start<Viewers>("viewers.ts", "viewers");
  try {
    const { url, pin } = await server.listen(STREAM, mode);
    await viewers.joinBare(url, pin, size);
    const [packetsPerSecond, cores] = await withCores(server, () => viewers.measureBare(seconds));
    return { packetsPerSecond, cores };
  } finally {
    await Promise.all([server.kill(), viewers.kill()]);
  }
}

/** After a pause for the rates to settle: the result of `work`, and the server's load while it ran. */
async function withCores<Result>(
  server: Pick<Remote<typeof usage>, "cpu">,
  work: () => Promise<Result>,
): Promise<[Result, number]> {
  await sleep(3000);
  const before = await server.cpu();
  const result = await work();
  const after = await server.cpu();
  return [result, (after.seconds - before.seconds) / (after.at - before.at)];
}

function microsPerPacket({ cores, packetsPerSecond }: Cost): number {
  return (1e6 * cores) / packetsPerSecond;
}
