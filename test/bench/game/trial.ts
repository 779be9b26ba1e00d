import { setTimeout as sleep } from "node:timers/promises";
import { type LinkSettings, udpLink } from "@weir/sim";
import { CONTENDERS, type ContenderName } from "./contenders.ts";
import { CLIENT_TICKS_PER_SECOND, clock, every, madeAt, newState, TICKS_PER_SECOND } from "./state.ts";

const ONE_WAY_MS = 50;
const WARM_UP_MS = 2000;

export interface Plan {
  readonly contender: ContenderName;
  readonly seed: number;
  /** In both directions. */
  readonly conditions: Pick<LinkSettings, "loss" | "outages">;
}

export interface Trial extends Plan {
  /** At each client tick: seconds into the trial, and the age of the newest state in milliseconds. */
  readonly ages: [seconds: number, ageMs: number][];
}

/** Runs all plans at once, each on a link of its own, so that they share whatever the machine is doing. */
export async function runTrials(plans: readonly Plan[], seconds: number): Promise<Trial[]> {
  const rigs = await Promise.all(
    plans.map(async (plan) => {
      const link = await udpLink({ seed: plan.seed, down: { delayMs: ONE_WAY_MS } });
      const seen = { newest: -Infinity };
      const pipe = await CONTENDERS[plan.contender](link, (state) => {
        seen.newest = Math.max(seen.newest, madeAt(state));
      });
      return { link, seen, pipe, trial: { ...plan, ages: [] } as Trial };
    }),
  );
  const configure = (settings: (plan: Plan) => LinkSettings): void => {
    for (const { link, trial } of rigs)
      for (const way of [link.down, link.up]) way.configure(settings(trial));
  };
  const stopSending = every(TICKS_PER_SECOND, () => {
    for (const { pipe } of rigs) pipe.send(newState());
  });
  configure(({ conditions }) => ({ loss: conditions.loss ?? 0 }));
  await sleep(WARM_UP_MS);
  configure(({ conditions }) => ({ outages: conditions.outages ?? [] }));
  const startedAt = clock();
  const stopReading = every(CLIENT_TICKS_PER_SECOND, () => {
    const now = clock();
    for (const { trial, seen } of rigs) trial.ages.push([(now - startedAt) / 1000, now - seen.newest]);
  });
  await sleep(seconds * 1000);
  stopReading();
  stopSending();
  await Promise.all(rigs.map(({ pipe, link }) => pipe.close().then(() => link.close())));
  return rigs.map(({ trial }) => trial);
}
