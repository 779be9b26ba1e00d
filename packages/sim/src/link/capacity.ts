import type { Schedule } from "./settings.ts";

/** A link's capacity, past and planned, by seconds since the link was made. */
export class Capacity {
  #steps: Schedule = [[0, Infinity]];

  /** Replaces the plan from `now` on, and forgets what ended before `keepFrom`. */
  set(now: number, mbps: number | Schedule, keepFrom: number): void {
    const plan: Schedule = typeof mbps === "number" ? [[0, mbps]] : mbps;
    this.#steps = [
      ...this.#steps.filter(([at], index) => at < now && this.#endOf(index) > keepFrom),
      ...plan.map(([after, rate]) => [now + after, rate] as const),
    ];
  }

  mbpsAt(seconds: number): number {
    let index = this.#steps.length - 1;
    while (index > 0 && this.#endOf(index - 1) > seconds) index--;
    return (this.#steps[index] as Schedule[number])[1];
  }

  megabitsBetween(from: number, to: number): number {
    return this.#steps.reduce((total, [at, mbps], index) => {
      const seconds = Math.min(to, this.#endOf(index)) - Math.max(from, at);
      return seconds > 0 ? total + seconds * mbps : total;
    }, 0);
  }

  #endOf(index: number): number {
    return this.#steps[index + 1]?.[0] ?? Infinity;
  }
}
