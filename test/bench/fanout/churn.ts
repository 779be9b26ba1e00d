import { setTimeout as sleep } from "node:timers/promises";
import { table } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import type { Outcome } from "./part.ts";
import { start } from "./process.ts";
import type { Viewers } from "./viewers.ts";
import type { WeirServer } from "./weir-server.ts";

const BATCH = 100;
/** Compiled code is on the heap too, so the first reading comes after this many connects. */
const WARM_UP = 4 * BATCH;
const JOINS_PER_SECOND = 200;
const KINDS = ["heap", "resident"] as const;

/** Viewers join and get a frame. Half close; the other half's process is killed. */
export async function churn(bench: Bench): Promise<Outcome> {
  const server = start<WeirServer>("weir-server.ts", "server");
  try {
    // A thin stream and a short timeout only make the run quicker.
    const url = await server.listen(
      { bitrate: 32_000, keyframeEvery: 60, audio: false },
      { limits: { idleTimeoutMs: 1500 } },
    );
    const memoryAfter = async (connects: number): ReturnType<typeof server.memory> => {
      bench.log(`${connects} connects`);
      await comeAndGo(url, connects);
      await untilEmpty(url);
      return server.memory();
    };
    const connects = bench.quick ? 1000 : 5000;
    const cold = await server.memory();
    const before = await memoryAfter(WARM_UP);
    const after = await memoryAfter(connects);
    const timedOut = await metric(url, /^weir_closed_total\{cause="timeout"\} (\d+)/gm);
    return {
      data: { connects, timedOut, cold, before, after },
      markdown: table(
        ["MB", "At start", `After ${WARM_UP} connects`, `After ${connects} more`, "Vanished, in all"],
        KINDS.map((kind) => [kind, ...[cold, before, after].map((memory) => memory[kind] / 1e6), timedOut]),
      ),
      targets: KINDS.map((kind) => ({
        name: `Growth of ${kind} memory over ${connects} connects`,
        value: 100 * (after[kind] / before[kind] - 1),
        most: 10,
        unit: "%",
      })),
    };
  } finally {
    await server.kill();
  }
}

async function comeAndGo(url: string, connects: number): Promise<void> {
  for (let done = 0; done < connects; ) {
    const viewers = start<Viewers>("viewers.ts", "viewers");
    try {
      const size = Math.min(BATCH, connects - done);
      const joined = await viewers.join(url, size, JOINS_PER_SECOND);
      if (joined === 0) throw new Error("no viewer could join");
      done += joined;
      await viewers.leave(size / 2);
    } finally {
      await viewers.kill();
    }
  }
}

async function untilEmpty(url: string): Promise<void> {
  for (let tries = 0; (await metric(url, /^weir_connections\S* (\d+)/gm)) > 0; tries++) {
    if (tries === 100) throw new Error("the server still holds connections");
    await sleep(200);
  }
  // A closed carrier lingers for a moment, for its last message to leave.
  await sleep(1000);
}

async function metric(url: string, pattern: RegExp): Promise<number> {
  const text = await (await fetch(`${url}/metrics`)).text();
  return [...text.matchAll(pattern)].reduce((sum, [, value]) => sum + Number(value), 0);
}
