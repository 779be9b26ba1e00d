import type { timerClock } from "@weir/session";

/**
 * Timers for the scheduler. A browser stretches a timer set from within timers to 4 ms, which would
 * bunch up paced packets. Ringing through a message port takes each callback out of that chain.
 */
export function promptTimers(): Parameters<typeof timerClock<number>>[0] {
  const { port1, port2 } = new MessageChannel();
  const ringing: (() => void)[] = [];
  port1.onmessage = () => ringing.shift()?.();
  return {
    performance,
    queueMicrotask: (callback) => queueMicrotask(callback),
    clearTimeout: (handle) => clearTimeout(handle),
    setTimeout: (callback, milliseconds) =>
      self.setTimeout(() => {
        ringing.push(callback);
        port2.postMessage(null);
      }, milliseconds),
  };
}
