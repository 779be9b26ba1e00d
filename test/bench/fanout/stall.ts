import { setTimeout as sleep } from "node:timers/promises";
import { table } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { median } from "../shared/stats.ts";
import { DEADLINE_MS, JOINS_PER_SECOND, type Outcome, STREAM } from "./part.ts";
import { start } from "./process.ts";
import type { Viewers } from "./viewers.ts";
import type { WeirServer } from "./weir-server.ts";

const OTHERS = 50;
/** Two keyframe intervals, and less than the silence after which the server would drop the viewer. */
const SECONDS = 4;

/** One viewer's process is stopped and continued by turns, while the others' delay is measured. */
export async function stall(bench: Bench): Promise<Outcome> {
  bench.log(`One stalled viewer among ${OTHERS}`);
  const server = start<WeirServer>("weir-server.ts", "server");
  const others = start<Viewers>("viewers.ts", "viewers");
  const victim = start<Viewers>("viewers.ts", "viewers");
  try {
    const url = await server.listen(STREAM);
    await others.join(url, OTHERS, JOINS_PER_SECOND);
    if ((await victim.join(url, 1, 1)) !== 1) throw new Error("the viewer to stall did not join");
    const p95 = async (): Promise<number> => (await others.measure(SECONDS, DEADLINE_MS)).delayMs.p95;
    const rounds: { running: number; stalled: number }[] = [];
    // The first seconds go to compiling, on the same core.
    await sleep(8000);
    while (rounds.length < (bench.quick ? 1 : 3)) {
      await sleep(2000);
      const running = await p95();
      victim.child.kill("SIGSTOP");
      rounds.push({ running, stalled: await p95() });
      victim.child.kill("SIGCONT");
    }
    const change = median(rounds.map(({ running, stalled }) => stalled - running));
    return {
      data: rounds,
      markdown: table(
        ["Round", `p95 delay of ${OTHERS} others, ms`, "With one stalled, ms"],
        rounds.map(({ running, stalled }, index) => [index + 1, running, stalled]),
      ),
      targets: [
        { name: "Change in p95 delay from a stalled viewer", value: Math.abs(change), most: 5, unit: " ms" },
      ],
    };
  } finally {
    await Promise.all([server.kill(), others.kill(), victim.kill()]);
  }
}
