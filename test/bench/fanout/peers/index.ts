import { spawnSync } from "node:child_process";
import { table } from "@weir/sim";
import type { Bench } from "../../shared/bench.ts";
import { canHaveOwnNetwork, OWN_NETWORK } from "../../shared/namespace.ts";
import { median } from "../../shared/stats.ts";
import { type Outcome, STREAM } from "../part.ts";
import { launch } from "../process.ts";
import { RTP_SERVERS } from "./rtp-servers.ts";
import type { Contender, Result, Trials } from "./trials.ts";

const VIEWERS = 100;
const MEGABITS = [1, 4];

/** Weir's CPU beside that of each WebRTC server that is installed, taking turns on one core. */
export async function peers(bench: Bench): Promise<Outcome> {
  // Both peers bind every address, so they get a network that leads nowhere.
  if (!canHaveOwnNetwork())
    return { markdown: "The peers need `unshare` and `ip`, so they were left out.", targets: [], data: [] };
  const names = Object.keys(RTP_SERVERS) as (keyof typeof RTP_SERVERS)[];
  const installed = names.filter((name) => !spawnSync(RTP_SERVERS[name].command, ["--version"]).error);
  for (const name of names) if (!installed.includes(name)) bench.log(`${name} is not on the PATH`);

  const rates = [];
  for (const megabits of MEGABITS)
    rates.push({ megabits, rounds: await takeTurns(bench, installed, megabits) });
  return {
    data: rates,
    markdown: table(
      [`${VIEWERS} viewers, Mbit/s`, "Server", "Cores", "In each round", "Mbit/s that came", "On time %"],
      rates.flatMap(({ megabits, rounds }) =>
        ["Weir", ...installed].map((name, index) => {
          const results = rounds.map((round) => round[index] as Result);
          return [
            megabits,
            name,
            median(results.map(({ cores }) => cores)),
            results.map(({ cores }) => cores.toFixed(2)).join(", "),
            median(results.map(({ mbps }) => mbps)),
            100 * median(results.map(({ onTime }) => onTime)),
          ];
        }),
      ),
    ),
    targets: (installed.length > 0 ? rates : []).map(({ megabits, rounds }) => ({
      name: `CPU over the better peer's, at ${megabits} Mbit/s`,
      value: median(
        rounds.map((round) => {
          const [weir = Number.NaN, ...others] = round.map(({ cores }) => cores);
          return weir / Math.min(...others);
        }),
      ),
      most: 1,
      unit: "×",
    })),
  };
}

/** Each round has Weir's result first. */
async function takeTurns(bench: Bench, others: readonly Contender[], megabits: number): Promise<Result[][]> {
  const trials = launch<Trials>("peers/trials.ts", OWN_NETWORK);
  const stream = { ...STREAM, bitrate: megabits * 1e6 };
  const rounds: Result[][] = [];
  try {
    while (rounds.length < (bench.quick ? 1 : 3)) {
      const round: Result[] = [];
      for (const name of ["Weir", ...others] as const) {
        const result = await trials.run(name, stream, VIEWERS, bench.quick ? 4 : 8);
        bench.log(`${name} at ${megabits} Mbit/s: ${result.cores.toFixed(3)} cores`);
        round.push(result);
      }
      rounds.push(round);
    }
    return rounds;
  } finally {
    await trials.kill();
  }
}
