import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { type JoinedRoom, join } from "@weir/client";
import { expose } from "../fanout/process.ts";
import { usage } from "../fanout/usage.ts";
import { percentile } from "../shared/stats.ts";
import {
  CLIENT_TICKS_PER_SECOND,
  channels,
  clock,
  every,
  INPUT_BYTES,
  madeAt,
  TICKS_PER_SECOND,
} from "./state.ts";

// Each client has an engine thread, and each send would hand it the core. Where there is no chrt, that stays so.
spawnSync("chrt", ["--batch", "--pid", "0", String(process.pid)]);

const rooms: JoinedRoom<typeof channels>[] = [];
let updates = 0;

const api = {
  cpu: usage.cpu,
  async join(url: string, count: number): Promise<void> {
    while (rooms.length < count) {
      const room = await join(`${url}/bench`, channels, { carrier: "webtransport" });
      room.channels.state.onChange(() => updates++);
      rooms.push(room);
    }
  },
  startInput(): void {
    const input = new Uint8Array(INPUT_BYTES);
    every(TICKS_PER_SECOND, () => {
      for (const room of rooms) room.channels.input.send(input);
    });
  },
  async measure(seconds: number): Promise<{ updatesPerSecond: number; p50: number; p99: number }> {
    const ages: number[] = [];
    const stop = every(CLIENT_TICKS_PER_SECOND, () => {
      const now = clock();
      for (const room of rooms) {
        const state = room.channels.state.state.get("s");
        ages.push(state ? now - madeAt(state) : Infinity);
      }
    });
    const startedAt = clock();
    updates = 0;
    await sleep(seconds * 1000);
    stop();
    const updatesPerSecond = (updates * 1000) / (clock() - startedAt) / rooms.length;
    return { updatesPerSecond, p50: percentile(ages, 0.5), p99: percentile(ages, 0.99) };
  },
};
expose(api);
export type CrowdClients = typeof api;
