import { setTimeout as sleep } from "node:timers/promises";

/** What a server reports about its own process. */
export const usage = {
  /** CPU seconds of all its threads, user and system, and the time of the reading. */
  cpu(): { seconds: number; at: number } {
    const { user, system } = process.cpuUsage();
    return { seconds: (user + system) / 1e6, at: performance.now() / 1000 };
  },
  /** Bytes, as an operator would see them. */
  resident: (): number => process.memoryUsage.rss(),
  /** Bytes, after the collection that V8 makes in an idle process, and time to give pages back to the system. */
  async memory(): Promise<{ resident: number; heap: number }> {
    for (const wait of [50, 6000]) {
      globalThis.gc?.({ type: "major", execution: "sync", flavor: "last-resort" });
      await sleep(wait);
    }
    return { resident: usage.resident(), heap: process.memoryUsage().heapUsed };
  },
};
