import type { Micros } from "../units.ts";

/** RFC 5348 §5.1. */
export const NDUPACK = 3;
const REMEMBERED_GAPS = 32;

/** A point on both of the receiver's clocks: arrival time, and the sender's window counter. */
export interface Moment {
  time: Micros;
  counter: number;
}

/** Packets `low` to `high` are lost, and the first would have come at this moment. */
export interface Gap extends Moment {
  low: number;
  high: number;
  /** The time from each to the next. */
  spacing: Micros;
}

/** Hears of packets in index order. The loss methods say whether they changed the loss events. */
export interface LossListener {
  advance(index: number, nonData: number): void;
  addLoss(gap: Gap): boolean;
  removeLoss(index: number, isData: boolean): boolean;
}

interface Waiting extends Moment {
  index: number;
  isData: boolean;
  ndpCount: number;
}

/** Decides which data packets are lost, with NDP Count to excuse the others (RFC 4340 §7.7). */
export class LossDetector {
  lost = 0;
  readonly #listener: LossListener | undefined;
  /** Every packet up to this one is decided. */
  #decided: number;
  #decidedTime: Micros = 0;
  #decidedCounter = 0;
  /** Fewer than NDUPACK packets that came after a hole, in order. */
  readonly #waiting: Waiting[] = [];
  readonly #gaps: Gap[] = [];

  constructor(firstIndex: number, now: Micros, listener?: LossListener) {
    this.#decided = firstIndex - 1;
    this.#decidedTime = now;
    this.#listener = listener;
  }

  /** True if the loss events changed. */
  add(index: number, isData: boolean, ndpCount: number, time: Micros, counter: number): boolean {
    if (index <= this.#decided) return this.#addLate(index, isData);
    const waiting = this.#waiting;
    if (waiting.length === 0 && index === this.#decided + 1) {
      this.#decide(index, isData ? 0 : 1, time, counter);
      return false;
    }
    waiting.push({ index, isData, ndpCount, time, counter });
    waiting.sort((a, b) => a.index - b.index);
    let changed = false;
    for (let next = waiting[0]; next; next = waiting[0]) {
      const missing = next.index - this.#decided - 1;
      const excused = Math.min(missing, next.ndpCount);
      if (missing > excused) {
        if (waiting.length < NDUPACK) break;
        changed = this.#lose(missing - excused, next) || changed;
      }
      this.#decide(next.index, excused + (next.isData ? 0 : 1), next.time, next.counter);
      waiting.shift();
    }
    return changed;
  }

  #decide(index: number, nonData: number, time: Micros, counter: number): void {
    this.#decided = index;
    this.#decidedTime = time;
    this.#decidedCounter = counter;
    this.#listener?.advance(index, nonData);
  }

  #lose(count: number, after: Waiting): boolean {
    const before = this.#decided;
    // RFC 5348 §5.2 interpolates the time; RFC 4342 §10.2 takes the counter of the packet before.
    const spacing = (after.time - this.#decidedTime) / (after.index - before);
    const time = this.#decidedTime + spacing;
    const gap = { low: before + 1, high: before + count, time, spacing, counter: this.#decidedCounter };
    this.lost += count;
    if (this.#gaps.push(gap) > REMEMBERED_GAPS) this.#gaps.shift();
    return this.#listener?.addLoss(gap) ?? false;
  }

  #addLate(index: number, isData: boolean): boolean {
    if (!this.#gaps.some((gap) => gap.low <= index && index <= gap.high)) return false;
    this.lost--;
    return this.#listener?.removeLoss(index, isData) ?? false;
  }
}
