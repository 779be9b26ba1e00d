import { setTimeout as sleep } from "node:timers/promises";
import type { ServerOptions } from "@weir/server";
import { table } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { measure, type Served } from "./measure.ts";
import { JOINS_PER_SECOND, type Outcome, STREAM } from "./part.ts";
import { start } from "./process.ts";
import type { Viewers } from "./viewers.ts";
import type { WeirServer } from "./weir-server.ts";

const VIEWERS = 50;
/** The first seconds also go to compiling, on the same core. */
const SETTLING_MS = 15_000;

/** The engines' CPU for the same audience. Both run at once, since a shared machine's speed changes by the minute. */
export async function cost(bench: Bench): Promise<Outcome> {
  const [own, other] = await Promise.all([serve(bench, "default"), serve(bench, "rwebtransport")]);
  return {
    data: { own, other },
    markdown: table(
      ["Engine", `Server cores for ${VIEWERS} viewers`, "On time %"],
      [
        ["Weir", own.cores, 100 * own.onTime],
        ["rwebtransport", other.cores, 100 * other.onTime],
      ],
    ),
    targets: [
      {
        name: `CPU for ${VIEWERS} viewers, over rwebtransport's`,
        value: own.cores / other.cores,
        most: 0.5,
        unit: "×",
      },
    ],
  };
}

async function serve(bench: Bench, engine: ServerOptions["engine"]): Promise<Served> {
  const server = start<WeirServer>("weir-server.ts", "server");
  const viewers = start<Viewers>("viewers.ts", "viewers");
  try {
    const url = await server.listen(STREAM, { engine, limits: { maxLoad: 1 } });
    await viewers.join(url, VIEWERS, JOINS_PER_SECOND);
    await sleep(SETTLING_MS);
    return await measure(server, viewers, bench.quick ? 4 : 20);
  } finally {
    await Promise.all([server.kill(), viewers.kill()]);
  }
}
