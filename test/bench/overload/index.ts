import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { table } from "@weir/sim";
import { DEADLINE_MS, type Outcome } from "../fanout/part.ts";
import type { Bench } from "../shared/bench.ts";
import { targetTable } from "../shared/targets.ts";
import { rush } from "./rush.ts";
import { type Setting, withServer } from "./with-server.ts";

const ON_TIME = 0.95;
interface Case extends Setting {
  readonly name: string;
  /** By which the audience grows. */
  readonly step: number;
}

const CASES: readonly Case[] = [
  { name: "alone", step: 25 },
  { name: "on half a core", hasNeighbour: true, step: 15 },
  { name: "beside a busy application", share: 0.75, step: 8 },
];
const JOINS_PER_SECOND = 50;

/** Of its share, below which the application is being starved. */
const FED = 0.97;

/** `--only TEXT` picks the cases whose names hold that. */
export async function run(bench: Bench): Promise<void> {
  const { only = "" } = parseArgs({ args: bench.args, options: { only: { type: "string" } } }).values;
  const cases = CASES.filter(({ name }) => name.includes(only));
  const outcomes = cases.length > 0 ? [await offerTwice(bench, cases)] : [];
  if ("rush".includes(only)) outcomes.push(await rush(bench));
  for (const { markdown } of outcomes) console.log(`${markdown}\n`);
  console.log(targetTable(outcomes.flatMap(({ targets }) => targets)));
  bench.save(
    "overload.json",
    outcomes.flatMap(({ data }) => data),
  );
}

/** Finds how many viewers one core carries, then offers it twice as many. */
async function offerTwice(bench: Bench, cases: readonly Case[]): Promise<Outcome> {
  const seconds = bench.quick ? 3 : 6;
  const rows = [];
  for (const one of cases) {
    const { name, step, share = 0 } = one;
    const carried = await withServer({ ...one, maxLoad: 1 }, async (url, viewers, server) => {
      const carries = async (size: number): Promise<boolean> => {
        await server.takeShare();
        const { onTime } = await viewers.measure(seconds, DEADLINE_MS);
        const had = await server.takeShare();
        const application = share ? `, and the application had ${(100 * had).toFixed(1)}% of the core` : "";
        bench.log(`${name}: ${size} viewers, ${(100 * onTime).toFixed(1)}% on time${application}`);
        return onTime >= ON_TIME && had >= FED * share;
      };
      for (let size = step; ; size += step) {
        await viewers.join(url, size, JOINS_PER_SECOND);
        await sleep(size === step ? 6000 : 2000);
        // One stall of the machine is not the limit.
        if (!(await carries(size)) && !(await carries(size))) return size - step;
      }
    });
    const offered = 2 * carried;
    const admitted = await withServer(one, async (url, viewers, server) => {
      await viewers.join(url, offered, JOINS_PER_SECOND);
      await sleep(5000 * (seconds / 1.5));
      await server.takeShare();
      const served = await viewers.measureAdmitted(3 * seconds, DEADLINE_MS);
      return { ...served, share: await server.takeShare() };
    });
    rows.push({ name, carried, offered, ...admitted });
  }
  const markdown = table(
    [
      "Server",
      "Carries",
      "Offered",
      "Let in",
      "On time %",
      "Delay p95 ms",
      "The application's share %",
      "Generator busy %",
    ],
    rows.map((row) => [
      row.name,
      row.carried,
      row.offered,
      row.viewers,
      100 * row.onTime,
      row.delayMs.p95,
      100 * row.share,
      100 * row.generator.busy,
    ]),
  );
  const targets = rows.flatMap(({ name, onTime, viewers, carried }) => [
    { name: `${name}: frames on time`, value: 100 * onTime, least: 100 * ON_TIME, unit: "%" },
    { name: `${name}: let in, over what it carries`, value: viewers / carried, least: 0.8, unit: "×" },
  ]);
  return { markdown, targets, data: rows };
}
