/** Seconds. Measurements are kept in steps of this length, and a window's ends are rounded to it. */
export const STEP = 0.1;

/** All NaN when there were no samples. */
export interface Distribution {
  readonly count: number;
  readonly mean: number;
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
  readonly max: number;
}

/** One value for each step of time, forgetting the oldest. */
class Steps<Value> {
  readonly #values = new Map<number, Value>();
  readonly #most: number;
  readonly #create: () => Value;

  constructor(historySeconds: number, create: () => Value) {
    this.#most = historySeconds / STEP;
    this.#create = create;
  }

  at(seconds: number): Value {
    const step = Math.floor(seconds / STEP + 1e-9);
    let value = this.#values.get(step);
    if (value === undefined) {
      value = this.#create();
      this.#values.set(step, value);
      if (this.#values.size > this.#most) this.#values.delete(this.#values.keys().next().value as number);
    }
    return value;
  }

  *between(from: number, to: number): Generator<Value> {
    for (let step = Math.round(from / STEP); step < Math.round(to / STEP); step++) {
      const value = this.#values.get(step);
      if (value !== undefined) yield value;
    }
  }
}

/** A quantity that adds up over time, such as bytes or drops. */
export class Tally {
  readonly #steps: Steps<{ sum: number }>;

  constructor(historySeconds: number = Infinity) {
    this.#steps = new Steps(historySeconds, () => ({ sum: 0 }));
  }

  add(seconds: number, amount: number = 1): void {
    this.#steps.at(seconds).sum += amount;
  }

  between(from: number, to: number): number {
    let total = 0;
    for (const { sum } of this.#steps.between(from, to)) total += sum;
    return total;
  }
}

/** Readings over time, such as delays. They are counted to three figures, which bounds their memory. */
export class Samples {
  readonly #steps: Steps<Map<number, number>>;

  constructor(historySeconds: number = Infinity) {
    this.#steps = new Steps(historySeconds, () => new Map());
  }

  add(seconds: number, value: number): void {
    if (Number.isFinite(value)) increase(this.#steps.at(seconds), toThreeFigures(value), 1);
  }

  between(from: number, to: number): Distribution {
    const counts = new Map<number, number>();
    let count = 0;
    let sum = 0;
    for (const step of this.#steps.between(from, to)) {
      for (const [value, times] of step) {
        increase(counts, value, times);
        count += times;
        sum += value * times;
      }
    }
    const rising = [...counts].sort(([a], [b]) => a - b);
    const quantile = (share: number): number => {
      let left = share * count;
      for (const [value, times] of rising) {
        left -= times;
        if (left <= 0) return value;
      }
      return Number.NaN;
    };
    return {
      count,
      mean: sum / count,
      p50: quantile(0.5),
      p95: quantile(0.95),
      p99: quantile(0.99),
      max: quantile(1),
    };
  }
}

/** Jain's fairness index: 1 when all rates are equal, 1/n when one flow has everything. */
export function jain(rates: readonly number[]): number {
  const sum = rates.reduce((total, rate) => total + rate, 0);
  return sum ** 2 / (rates.length * rates.reduce((total, rate) => total + rate ** 2, 0));
}

function increase(counts: Map<number, number>, value: number, times: number): void {
  counts.set(value, (counts.get(value) ?? 0) + times);
}

function toThreeFigures(value: number): number {
  let scale = 1;
  while (Math.abs(value) * scale < 100 && scale < 1e6) scale *= 10;
  return Math.round(value * scale) / scale;
}
