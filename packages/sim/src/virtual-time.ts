import type { Micros } from "@weir/dccp";
import { type Clock, Scheduler, Task } from "@weir/session";

export const SECOND: Micros = 1_000_000;
export const MILLISECOND: Micros = 1000;

/** Wakes at one instant, beyond which a task must be rescheduling itself for ever. */
const MOST_WAKES_AT_ONCE = 100_000;

/** Work by the second, on the production scheduler. */
export abstract class Timetable {
  abstract readonly scheduler: Scheduler;

  abstract now(): Micros;

  /** Runs `work` once, `seconds` after time began. */
  at(seconds: number, work: (now: Micros) => void): void {
    this.scheduler.schedule(new Task(work), seconds * SECOND);
  }

  /** Runs `work` now and every `seconds`, until the function returned is called. */
  every(seconds: number, work: (now: Micros) => void): () => void {
    let due = this.now();
    const task = new Task((now) => {
      due += seconds * SECOND;
      this.scheduler.schedule(task, due);
      work(now);
    });
    this.scheduler.schedule(task, due);
    return () => this.scheduler.cancel(task);
  }
}

/** A clock that starts at zero and jumps from one task to the next, with the production scheduler on it. */
export class VirtualTime extends Timetable implements Clock {
  readonly scheduler: Scheduler = new Scheduler(this);
  #now: Micros = 0;
  #alarmAt: Micros = Infinity;
  #wake = (): void => {};

  now(): Micros {
    return this.#now;
  }

  setAlarm(at: Micros, wake: () => void): void {
    if (Number.isNaN(at)) throw new RangeError("a task was scheduled for NaN");
    this.#alarmAt = at;
    this.#wake = wake;
  }

  /** Runs every task due in the next `seconds`. */
  run(seconds: number): void {
    this.runUntil(() => false, seconds);
  }

  /** Runs until `done()` holds, or for `seconds` at most. Returns whether it held. */
  runUntil(done: () => boolean, seconds: number): boolean {
    const end = this.#now + seconds * SECOND;
    for (let wakes = 0; !done(); wakes++) {
      if (this.#alarmAt > end) {
        this.#now = end;
        return false;
      }
      if (this.#alarmAt > this.#now) {
        this.#now = this.#alarmAt;
        wakes = 0;
      } else if (wakes > MOST_WAKES_AT_ONCE) {
        throw new Error(`time stands still at ${this.#now} µs: a task is always due`);
      }
      this.#alarmAt = Infinity;
      this.#wake();
    }
    return true;
  }
}
