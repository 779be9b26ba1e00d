import { SECOND } from "../virtual-time.ts";
import type { Schedule } from "./settings.ts";
import { TracePlayer } from "./trace.ts";

type Step = readonly [seconds: number, mbps: number, trace?: TracePlayer];

/** A link's capacity, past and planned, by seconds since the link was made. */
export class Capacity {
  #steps: readonly Step[] = [[0, Infinity]];

  /** The trace that the link now follows, if any. Its times count from when the link was made. */
  get trace(): TracePlayer | undefined {
    return this.#steps.at(-1)?.[2];
  }

  /** Replaces the plan from `now` on, and forgets what ended before `keepFrom`. */
  set(now: number, plan: number | Schedule | TracePlayer, keepFrom: number): void {
    const past = this.#steps.filter(([at], index) => at < now && this.#endOf(index) > keepFrom);
    if (plan instanceof TracePlayer) this.#steps = [...past, [now, plan.meanMbps, plan]];
    else if (typeof plan === "number") this.#steps = [...past, [now, plan]];
    else this.#steps = [...past, ...plan.map(([after, rate]): Step => [now + after, rate])];
  }

  /** A trace has no rate of the moment, so it gives its mean. */
  mbpsAt(seconds: number): number {
    let index = this.#steps.length - 1;
    while (index > 0 && this.#endOf(index - 1) > seconds) index--;
    return (this.#steps[index] as Step)[1];
  }

  megabitsBetween(from: number, to: number): number {
    return this.#steps.reduce((total, [at, mbps, trace], index) => {
      const start = Math.max(from, at);
      const end = Math.min(to, this.#endOf(index));
      if (!(end > start)) return total;
      return total + (trace ? trace.bitsBetween(start * SECOND, end * SECOND) / 1e6 : (end - start) * mbps);
    }, 0);
  }

  #endOf(index: number): number {
    return this.#steps[index + 1]?.[0] ?? Infinity;
  }
}
