import { lineChart, table } from "@weir/sim";
import type { Outcome } from "../fanout/part.ts";
import type { Bench } from "../shared/bench.ts";
import { median } from "../shared/stats.ts";
import { NAMES } from "./contenders.ts";
import { runTrials, type Trial } from "./trial.ts";

const OUTAGE_SECONDS = 2;
const LOSSES = [0, 0.05];
/** State is fresh again from the first tick of a run of ticks at which it is no older than this. */
const FRESH_MS = 120;
const FRESH_TICKS = 15;

/** How soon state is fresh again after an outage. */
export async function outage(bench: Bench): Promise<Outcome> {
  const rounds = bench.quick ? 1 : 5;
  const trials: Trial[] = [];
  for (let seed = 1; seed <= rounds; seed++) {
    bench.log(`Outage: ${seed} of ${rounds}`);
    const from = 1 + seed / 7;
    const outages = [[from, from + OUTAGE_SECONDS]] as const;
    const plans = LOSSES.flatMap((loss) =>
      NAMES.map((contender) => ({ contender, seed, conditions: { loss, outages } })),
    );
    trials.push(...(await runTrials(plans, from + OUTAGE_SECONDS + 4)));
  }
  const data = LOSSES.flatMap((loss) =>
    NAMES.map((name) => {
      const times = trials
        .filter(({ contender, conditions }) => contender === name && conditions.loss === loss)
        .map(recoveryMs);
      return { loss, name, times };
    }),
  );
  bench.save(
    "game-outage.svg",
    lineChart({
      title: "Age of the newest state across a 2 s outage",
      xLabel: "seconds",
      yLabel: "ms",
      lines: trials.slice(0, NAMES.length).map(({ contender, ages }) => ({ name: contender, points: ages })),
    }),
  );
  const show = (ms: number): string => (Number.isFinite(ms) ? ms.toFixed(0) : "over 3,700");
  const rows = data.map(({ loss, name, times }) => [
    `${100 * loss}%`,
    name,
    show(median(times)),
    show(Math.max(...times)),
  ]);
  return {
    data,
    markdown: table(["Loss", "Sent as", "Fresh after a 2 s outage, median (ms)", "Worst"], rows),
    targets: data
      .filter(({ name }) => name === "latest")
      .map(({ loss, times }) => ({
        name: `Fresh after a 2 s outage at ${100 * loss}% loss, worst of ${rounds}`,
        value: Math.max(...times),
        most: 500,
        unit: " ms",
      })),
  };
}

function recoveryMs({ ages, conditions }: Trial): number {
  const end = conditions.outages?.[0]?.[1] ?? 0;
  const fresh = ages.find(([seconds], index) => {
    const run = ages.slice(index, index + FRESH_TICKS);
    return seconds >= end && run.length === FRESH_TICKS && run.every(([, age]) => age <= FRESH_MS);
  });
  return fresh ? (fresh[0] - end) * 1000 : Infinity;
}
