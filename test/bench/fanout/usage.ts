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
  /** Bytes, after a collection. */
  async memory(): Promise<{ resident: number; heap: number }> {
    for (let pass = 0; pass < 2; pass++) {
      globalThis.gc?.();
      await sleep(50);
    }
    return { resident: usage.resident(), heap: process.memoryUsage().heapUsed };
  },
};
