import { setTimeout as sleep } from "node:timers/promises";
import { formatNumber, table } from "@weir/sim";
import type { Outcome } from "../fanout/part.ts";
import { type Remote, start } from "../fanout/process.ts";
import type { Bench } from "../shared/bench.ts";
import type { CrowdClients } from "./crowd-clients.ts";
import type { CrowdServer } from "./crowd-server.ts";
import { TICKS_PER_SECOND } from "./state.ts";

const CLIENTS = 100;
const SETTLE_MS = 3000;

type Reading = Record<"inputsPerSecond" | "updatesPerSecond" | "p50" | "p99" | "server" | "clients", number>;

/** Many clients on loopback and the server on one core: first state alone, then with input at every tick too. */
export async function crowd(bench: Bench): Promise<Outcome> {
  const seconds = bench.quick ? 4 : 15;
  bench.log(`${CLIENTS} clients: twice ${seconds} s`);
  const server = start<CrowdServer>("../game/crowd-server.ts", "server");
  const clients = start<CrowdClients>("../game/crowd-clients.ts", "viewers");
  try {
    await clients.join(await server.listen(), CLIENTS);
    const listening = await measure(server, clients, seconds);
    await clients.startInput();
    const data = { "state alone": listening, "with input": await measure(server, clients, seconds) };
    return {
      data,
      markdown: table(
        [
          `${CLIENTS} clients`,
          "Inputs/s each",
          "Updates/s each",
          "Age p50 (ms)",
          "p99",
          "Server cores",
          "Clients' cores",
        ],
        Object.entries(data).map(([name, reading]) => [
          name,
          ...Object.values(reading).map((value) => formatNumber(value)),
        ]),
      ),
      targets: Object.entries(data).flatMap(([name, { server, updatesPerSecond }]) => [
        { name: `Server cores for ${CLIENTS} clients, ${name}`, value: server, most: 1 },
        {
          name: `Updates that reach them, ${name}`,
          value: (100 * updatesPerSecond) / TICKS_PER_SECOND,
          least: 99,
          unit: "%",
        },
      ]),
    };
  } finally {
    await Promise.all([clients.kill(), server.kill()]);
  }
}

async function measure(
  server: Remote<CrowdServer>,
  clients: Remote<CrowdClients>,
  seconds: number,
): Promise<Reading> {
  await sleep(SETTLE_MS);
  const read = async () => ({
    server: await server.cpu(),
    clients: await clients.cpu(),
    inputs: await server.inputs(),
  });
  const before = await read();
  const seen = await clients.measure(seconds);
  const after = await read();
  const cores = (side: "server" | "clients"): number =>
    (after[side].seconds - before[side].seconds) / (after[side].at - before[side].at);
  const inputsPerSecond = (after.inputs - before.inputs) / (after.server.at - before.server.at) / CLIENTS;
  return { inputsPerSecond, ...seen, server: cores("server"), clients: cores("clients") };
}
