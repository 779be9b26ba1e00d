import { setTimeout as sleep } from "node:timers/promises";
import { formatNumber, table } from "@weir/sim";
import type { Outcome } from "../fanout/part.ts";
import { start } from "../fanout/process.ts";
import type { Bench } from "../shared/bench.ts";
import type { CrowdClients } from "./crowd-clients.ts";
import type { CrowdServer } from "./crowd-server.ts";
import { TICKS_PER_SECOND } from "./state.ts";

const CLIENTS = 100;

/** Many clients on loopback, each getting state and sending input at every tick, with the server on one core. */
export async function crowd(bench: Bench): Promise<Outcome> {
  const seconds = bench.quick ? 5 : 20;
  bench.log(`${CLIENTS} clients: ${seconds} s`);
  const server = start<CrowdServer>("../game/crowd-server.ts", "server");
  const clients = start<CrowdClients>("../game/crowd-clients.ts", "viewers");
  try {
    await clients.join(await server.listen(), CLIENTS);
    await sleep(3000);
    const read = async () => ({
      server: await server.cpu(),
      clients: await clients.cpu(),
      inputs: await server.inputs(),
    });
    const before = await read();
    const { updatesPerSecond, p50, p99 } = await clients.measure(seconds);
    const after = await read();
    const cores = (side: "server" | "clients"): number =>
      (after[side].seconds - before[side].seconds) / (after[side].at - before[side].at);
    const inputsPerSecond = (after.inputs - before.inputs) / (after.server.at - before.server.at) / CLIENTS;
    const data = {
      updatesPerSecond,
      inputsPerSecond,
      p50,
      p99,
      server: cores("server"),
      clients: cores("clients"),
    };
    return {
      data,
      markdown: table(
        [
          "Clients",
          "Updates/s each",
          "Inputs/s each",
          "Age p50 (ms)",
          "p99",
          "Server cores",
          "Clients' cores",
        ],
        [[CLIENTS, ...Object.values(data)].map((value) => formatNumber(value))],
      ),
      targets: [
        { name: `Server cores for ${CLIENTS} clients`, value: data.server, most: 1 },
        {
          name: "Updates that reach them",
          value: (100 * updatesPerSecond) / TICKS_PER_SECOND,
          least: 99,
          unit: "%",
        },
      ],
    };
  } finally {
    await Promise.all([clients.kill(), server.kill()]);
  }
}
