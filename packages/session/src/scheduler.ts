import type { Micros } from "@weir/dccp";

/** Real time or virtual time. */
export interface Clock {
  now(): Micros;
  /** Calls `wake` once, at `at` or soon after, never from inside this call. Replaces the last alarm; `Infinity` clears it. */
  setAlarm(at: Micros, wake: () => void): void;
}

/** Work that can be woken, at one time at most. */
export class Task {
  readonly run: (now: Micros) => void;
  at: Micros = Infinity;
  /** Its place in the scheduler's heap, or -1. */
  slot = -1;
  retired = false;

  constructor(run: (now: Micros) => void) {
    this.run = run;
  }
}

/** Drives every flow of a process from one alarm. */
export class Scheduler {
  readonly #clock: Clock;
  readonly #maxTurn: Micros;
  readonly #heap: Task[] = [];
  #alarmAt: Micros = Infinity;
  #running = false;

  /** After working for `maxTurn` it lets the host send what it has been given, and read what has come. */
  constructor(clock: Clock, maxTurn: Micros = Infinity) {
    this.#maxTurn = maxTurn;
    this.#clock = clock;
  }

  now(): Micros {
    return this.#clock.now();
  }

  /** Sets when `task` next runs. `Infinity` cancels it. */
  schedule(task: Task, at: Micros): void {
    if (at === task.at || task.retired) return;
    task.at = at;
    if (at === Infinity) this.#remove(task);
    else this.#settle(task, task.slot < 0 ? this.#heap.length : task.slot);
    if (!this.#running) this.#arm();
  }

  /** Runs `task` by `at`, keeping an earlier appointment. */
  hasten(task: Task, at: Micros): void {
    if (at < task.at) this.schedule(task, at);
  }

  cancel(task: Task): void {
    this.schedule(task, Infinity);
  }

  /** Cancels `task` for good, even if code further up the stack goes on to schedule it. */
  retire(task: Task): void {
    this.cancel(task);
    task.retired = true;
  }

  #arm(): void {
    const at = this.#heap[0]?.at ?? Infinity;
    // An early alarm is harmless, and cheaper than moving it. An idle one would keep the process alive.
    if (at < this.#alarmAt || (at === Infinity && this.#alarmAt !== Infinity)) {
      this.#alarmAt = at;
      this.#clock.setAlarm(at, this.#wake);
    }
  }

  readonly #wake = (): void => {
    this.#alarmAt = Infinity;
    this.#running = true;
    const dueBy = this.#clock.now();
    try {
      // The budget stops a task that is always due from shutting out the host's I/O.
      for (let budget = 4 * this.#heap.length; budget > 0; budget--) {
        const task = this.#heap[0];
        if (!task || task.at > dueBy) break;
        const now = this.#clock.now();
        this.cancel(task);
        task.run(now);
        if (now - dueBy > this.#maxTurn) break;
      }
    } finally {
      this.#running = false;
      this.#arm();
    }
  };

  #remove(task: Task): void {
    const last = this.#heap.pop() as Task;
    if (last !== task) this.#settle(last, task.slot);
    task.slot = -1;
  }

  /** Moves `task` from `slot` up or down to its place in the binary heap. */
  #settle(task: Task, slot: number): void {
    const heap = this.#heap;
    let hole = slot;
    const fillFrom = (from: number): void => {
      const moved = heap[from] as Task;
      heap[hole] = moved;
      moved.slot = hole;
      hole = from;
    };
    while (hole > 0 && (heap[(hole - 1) >> 1] as Task).at > task.at) fillFrom((hole - 1) >> 1);
    while (hole >= slot) {
      const left = 2 * hole + 1;
      const child = (heap[left + 1]?.at ?? Infinity) < (heap[left]?.at ?? Infinity) ? left + 1 : left;
      if ((heap[child]?.at ?? Infinity) >= task.at) break;
      fillFrom(child);
    }
    heap[hole] = task;
    task.slot = hole;
  }
}
