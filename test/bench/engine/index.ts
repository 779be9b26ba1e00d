import { setTimeout as sleep } from "node:timers/promises";
import { table, udp } from "@weir/sim";
import { traceOver } from "../protocol/trace.ts";
import type { Bench } from "../shared/bench.ts";
import { type EngineName, realPath } from "../shared/real-path.ts";
import { median, percentile } from "../shared/stats.ts";
import { targetTable } from "../shared/targets.ts";

const ENGINES = { Weir: "default", rwebtransport: "rwebtransport" } as const;
const HANDSHAKE_RTT_MS = 200;
const BLIND = { mbps: 2.4, loss: 0.05, delayMs: 40 };

/** Weir's WebTransport engine beside rwebtransport, over real UDP: the handshake, and datagrams under loss. */
export async function run(bench: Bench): Promise<void> {
  const rows = [];
  for (const [name, engine] of Object.entries(ENGINES)) {
    bench.log(name);
    const seconds = bench.quick ? 3 : 20;
    const flow = udp({ mbps: BLIND.mbps, quic: true });
    const arrivals = await traceOver(engine)(flow, { loss: BLIND.loss, delayMs: BLIND.delayMs }, seconds, 1);
    const added = arrivals.map(({ delayMs }) => delayMs - BLIND.delayMs);
    rows.push({
      name,
      roundTrips: await handshake(engine, bench.quick ? 3 : 9),
      added: [0.5, 0.99].map((share) => percentile(added, share)) as [number, number],
      mbps: (8 * arrivals.reduce((sum, { bytes }) => sum + bytes, 0)) / seconds / 1e6,
    });
  }
  const [own] = rows as [(typeof rows)[0]];
  console.log(
    table(
      ["Engine", "Round trips to a session", "Added delay p50 ms", "p99", "Delivered Mbit/s"],
      rows.map(({ name, roundTrips, added, mbps }) => [name, roundTrips, ...added, mbps]),
    ),
  );
  console.log(
    `\n${targetTable([
      { name: "Whole round trips to a session", value: Math.floor(own.roundTrips), most: 2 },
      { name: "Delay added at 5% loss, p99", value: own.added[1], most: 10, unit: " ms" },
    ])}`,
  );
  bench.save("engine.json", rows);
}

/** The median time from the dial until the session is ready, over the path's round trip. */
async function handshake(engine: EngineName, tries: number): Promise<number> {
  await using path = await realPath(engine, { delayMs: HANDSHAKE_RTT_MS / 2 }, 1);
  const times: number[] = [];
  while (times.length < tries) {
    const start = performance.now();
    const [, client] = await path.connect();
    times.push(performance.now() - start);
    client.close();
    await sleep(HANDSHAKE_RTT_MS);
  }
  return median(times) / HANDSHAKE_RTT_MS;
}
