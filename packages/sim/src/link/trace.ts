import type { Micros } from "@weir/dccp";
import { MILLISECOND } from "../virtual-time.ts";

/** Mahimahi's link model: the milliseconds at which 1,500 bytes may leave. The last is where it loops. */
export type Trace = readonly number[];

export const MOST_TRACE_ENTRIES: number = 4_000_000;
/** A day. */
const LONGEST_TRACE_MS: number = 86_400_000;
const OPPORTUNITY_BITS = 8 * 1500;

/** What is wrong with `time` as the entry after `previous`, if anything. */
export function traceEntryFault(time: unknown, previous: number): string | undefined {
  if (typeof time !== "number" || !Number.isInteger(time) || time < 0)
    return "is not a whole number of milliseconds";
  if (time > LONGEST_TRACE_MS) return `is more than a day (${LONGEST_TRACE_MS} ms); times count from 0`;
  return time < previous ? `is less than the ${previous} before it; times must not go back` : undefined;
}

/** Plays a trace in a loop. Packets may share an opportunity or span several; bytes not used are gone. */
export class TracePlayer {
  readonly meanMbps: number;
  readonly #trace: Trace;
  readonly #loopMs: number;
  readonly #zero: Micros;
  /** The bits of all opportunities so far, used or missed. */
  #spentBits = 0;

  /** `zero` is when the trace's millisecond 0 falls. */
  constructor(trace: Trace, zero: Micros) {
    this.#trace = trace;
    this.#loopMs = trace.at(-1) as number;
    this.#zero = zero;
    this.meanMbps = (trace.length * OPPORTUNITY_BITS) / (this.#loopMs * MILLISECOND);
  }

  /** Spends opportunities on a packet that is ready at `ready`. Returns when its last bit leaves. */
  carry(ready: Micros, bits: number): Micros {
    const ms = this.#msAt(ready);
    if (this.#msOf(Math.floor(this.#spentBits / OPPORTUNITY_BITS)) < ms)
      this.#spentBits = this.#countBefore(ms) * OPPORTUNITY_BITS;
    this.#spentBits += Math.max(1, bits);
    return this.#zero + this.#msOf(Math.ceil(this.#spentBits / OPPORTUNITY_BITS) - 1) * MILLISECOND;
  }

  bitsBetween(from: Micros, to: Micros): number {
    return (this.#countBefore(this.#msAt(to)) - this.#countBefore(this.#msAt(from))) * OPPORTUNITY_BITS;
  }

  /** To the microsecond, so that a rounding error cannot miss an opportunity. */
  #msAt(time: Micros): number {
    return Math.round(time - this.#zero) / MILLISECOND;
  }

  #msOf(opportunity: number): number {
    const { length } = this.#trace;
    return Math.floor(opportunity / length) * this.#loopMs + (this.#trace[opportunity % length] as number);
  }

  #countBefore(ms: number): number {
    const loops = Math.max(0, Math.ceil(ms / this.#loopMs) - 1);
    let low = loops * this.#trace.length;
    let high = low + this.#trace.length;
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (this.#msOf(middle) < ms) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
