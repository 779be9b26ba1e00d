import { performance } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { Scheduler, timerClock } from "@weir/session";
import { type Summary, summarise, type Window } from "./summary.ts";
import { LoadViewer, type ViewerOptions } from "./viewer.ts";

const JOIN_TIMEOUT_MS = 10_000;

export interface LoadMeasurement extends Summary {
  /** Data packets, to all viewers together. */
  readonly packetsPerSecond: number;
  /** This process's own load. With `busy` near 1, late frames may be its fault and not the server's. */
  readonly generator: { readonly cores: number; readonly busy: number };
}

/** Many viewers of one broadcast, in this process. */
export class ViewerPool {
  readonly viewers: LoadViewer[] = [];
  readonly #options: ViewerOptions;

  constructor(options: Omit<ViewerOptions, "scheduler">) {
    this.#options = { ...options, scheduler: new Scheduler(timerClock(globalThis)) };
  }

  /** Resolves once each has a frame or an error, or has had ten seconds. */
  async grow(size: number, perSecond: number): Promise<void> {
    const start = performance.now();
    for (let added = 0; this.viewers.length < size; added++) {
      const wait = start + (1000 * added) / perSecond - performance.now();
      if (wait > 0) await sleep(wait);
      this.viewers.push(new LoadViewer(this.#options));
    }
    const deadline = performance.now() + JOIN_TIMEOUT_MS;
    const isJoining = (viewer: LoadViewer): boolean =>
      viewer.joinTime === undefined && viewer.error === undefined;
    while (this.viewers.some(isJoining) && performance.now() < deadline) await sleep(20);
  }

  async measure(seconds: number, terms: Omit<Window, "from" | "to">): Promise<LoadMeasurement> {
    const { scheduler } = this.#options;
    for (const viewer of this.viewers) viewer.reset();
    const [from, cpu, loop] = [scheduler.now(), process.cpuUsage(), performance.eventLoopUtilization()];
    const packetsBefore = this.#packets();
    await sleep(seconds * 1000);
    const to = scheduler.now();
    const { user, system } = process.cpuUsage(cpu);
    const generator = {
      cores: (user + system) / (to - from),
      busy: performance.eventLoopUtilization(loop).utilization,
    };
    const packetsPerSecond = (1e6 * (this.#packets() - packetsBefore)) / (to - from);
    return { ...summarise(this.viewers, { ...terms, from, to }), packetsPerSecond, generator };
  }

  close(): void {
    for (const viewer of this.viewers.splice(0)) viewer.close();
  }

  #packets(): number {
    return this.viewers.reduce((sum, viewer) => sum + viewer.packets, 0);
  }
}
