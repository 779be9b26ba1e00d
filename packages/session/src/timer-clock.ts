import type { Micros } from "@weir/dccp";
import type { Clock } from "./scheduler.ts";

const LATE: Micros = 10_000;

/** The globals that Node, a page and a worker have in common. Pass `globalThis`. */
export interface TimerHost<Handle> {
  readonly performance: { now(): number };
  setTimeout(callback: () => void, milliseconds: number): Handle;
  clearTimeout(handle: NoInfer<Handle> | undefined): void;
  queueMicrotask(callback: () => void): void;
  setImmediate?(callback: () => void): unknown;
}

/** Real time: `performance.now()` in microseconds, and one timer. */
export function timerClock<Handle>(host: TimerHost<Handle>): Clock {
  const now = (): Micros => host.performance.now() * 1000;
  let timer: Handle | undefined;
  let generation = 0;
  let ringing = false;
  return {
    now,
    setAlarm(at: Micros, wake: () => void): void {
      host.clearTimeout(timer);
      const mine = ++generation;
      if (at === Infinity) return;
      const ring = (): void => {
        if (mine !== generation) return;
        ringing = true;
        try {
          wake();
        } finally {
          ringing = false;
        }
      };
      // After a stall, what came meanwhile is read first, or every timeout would blame the network.
      const onTimer = (): unknown =>
        host.setImmediate && now() - at > LATE ? host.setImmediate(ring) : ring();
      const wait = at - now();
      // New work starts at once. Work left over from a wake lets I/O have its turn first.
      if (wait <= 0 && !ringing) host.queueMicrotask(ring);
      else if (wait <= 0 && host.setImmediate) host.setImmediate(ring);
      else timer = host.setTimeout(onTimer, Math.max(0, Math.ceil(wait / 1000)));
    },
  };
}
