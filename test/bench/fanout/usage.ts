import { setTimeout as sleep } from "node:timers/promises";

/** What either kind of server reports about its own process. */
export const usage = {
  /** CPU seconds of all its threads, user and system, and the time of the reading. */
  cpu(): { seconds: number; at: number } {
    const { user, system } = process.cpuUsage();
    return { seconds: (user + system) / 1e6, at: performance.now() / 1000 };
  },
  /** Bytes. `resident` is read before the collection, as an operator would see it. */
  async memory(): Promise<{ resident: number; heap: number }> {
    const resident = process.memoryUsage.rss();
    for (let pass = 0; pass < 2; pass++) {
      globalThis.gc?.();
      await sleep(50);
    }
    return { resident, heap: process.memoryUsage().heapUsed };
  },
};
