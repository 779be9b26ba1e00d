import { setTimeout as sleep } from "node:timers/promises";
import { Crowd, type Measurement } from "../../../apps/cli/src/load/crowd.ts";
import { type Summary, summarise } from "../../../apps/cli/src/load/summary.ts";
import { expose } from "./process.ts";

let crowd: Crowd | undefined;

const api = {
  /** Returns how many have had a frame. */
  async join(url: string, size: number, perSecond: number): Promise<number> {
    crowd ??= new Crowd({ url, name: "live" });
    await crowd.grow(size, perSecond);
    return crowd.viewers.filter((viewer) => viewer.joinTime !== undefined).length;
  },
  measure(seconds: number, deadlineMs: number): Promise<Measurement> {
    return (crowd as Crowd).measure(seconds, { deadline: deadlineMs * 1000, exactTimestamps: true });
  },
  /** Of those that were playing throughout. */
  async measureAdmitted(seconds: number, deadlineMs: number): Promise<Summary> {
    const { viewers } = crowd as Crowd;
    const playing = viewers.filter(({ error, joinTime }) => joinTime !== undefined && error === undefined);
    const from = 1000 * performance.now();
    await api.measure(seconds, deadlineMs);
    const stayed = playing.filter(({ error, tally }) => error === undefined && tally.reconnects === 0);
    return summarise(stayed, {
      from,
      to: 1000 * performance.now(),
      deadline: deadlineMs * 1000,
      exactTimestamps: true,
    });
  },
  async leave(count: number): Promise<void> {
    for (const viewer of crowd?.viewers.splice(0, count) ?? []) viewer.close();
    await sleep(150);
  },
};
expose(api);
export type Viewers = typeof api;
