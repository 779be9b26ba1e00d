import { lineChart, table } from "@weir/sim";
import type { Outcome } from "../fanout/part.ts";
import type { Bench } from "../shared/bench.ts";
import { percentile } from "../shared/stats.ts";
import { type ContenderName, NAMES } from "./contenders.ts";
import { runTrials } from "./trial.ts";

const LOSSES = [0, 0.02, 0.05];

/** The age of the newest state at each client tick, by loss. */
export async function age(bench: Bench): Promise<Outcome> {
  const seconds = bench.quick ? 15 : 90;
  bench.log(`Age of state: ${seconds} s`);
  const plans = LOSSES.flatMap((loss) =>
    NAMES.map((contender) => ({ contender, seed: 1, conditions: { loss } })),
  );
  const trials = await runTrials(plans, seconds);
  const ageAt = (name: ContenderName, loss: number, share: number): number => {
    const trial = trials.find(({ contender, conditions }) => contender === name && conditions.loss === loss);
    return percentile(trial?.ages.map(([, age]) => age) ?? [], share);
  };
  const data = plans.map(({ contender, conditions: { loss } }) => {
    const [p50, p95, p99, worst] = [0.5, 0.95, 0.99, 1].map((share) =>
      Math.round(ageAt(contender, loss, share)),
    );
    return { loss: `${100 * loss}%`, contender, p50, p95, p99, worst };
  });
  const percentiles = Array.from({ length: 200 }, (_, index) => (index + 0.5) / 2);
  bench.save(
    "game-age.svg",
    lineChart({
      title: "Age of the newest state at 5% loss and 100 ms RTT",
      xLabel: "percentile of client ticks",
      yLabel: "ms",
      lines: NAMES.map((name) => ({
        name,
        points: percentiles.map((at) => [at, ageAt(name, 0.05, at / 100)]),
      })),
    }),
  );
  const p99 = ageAt("latest", 0.05, 0.99);
  const overBare = (share: number): number => ageAt("latest", 0, share) - ageAt("datagrams", 0, share);
  return {
    data,
    markdown: table(["Loss", "Sent as", "Age p50 (ms)", "p95", "p99", "Worst"], data.map(Object.values)),
    targets: [
      { name: "p99 age at 5% loss", value: p99, most: 100, unit: " ms" },
      { name: "The same, over the stream's", value: p99 / ageAt("stream", 0.05, 0.99), most: 0.6, unit: "×" },
      { name: "p50 age with no loss, less bare datagrams'", value: overBare(0.5), most: 5, unit: " ms" },
      { name: "p99 age with no loss, less bare datagrams'", value: overBare(0.99), most: 5, unit: " ms" },
    ],
  };
}
