import { InputPacer } from "../pipeline/pacer.ts";
import { Timeline } from "../pipeline/timeline.ts";

const INTERVAL = { video: 40_000, audio: 21_333 };
const JITTER = 30_000;

/**
 * An hour, in virtual time, of a live source whose audio clock is fast by `drift`. Gives how far picture and
 * audio are apart at the end, and the longest that any packet was held, in microseconds.
 */
export function driftingHour(drift: number): { skew: number; longestWait: number } {
  const timeline = new Timeline(true, () => {});
  const pacer = new InputPacer(true);
  const next = { video: 0, audio: 0 };
  const shift = { video: 0, audio: 0 };
  let longestWait = -Infinity;
  for (let random = 1, now = 0; now < 3600e6; random = (random * 48271) % 2147483647) {
    const kind = next.video <= next.audio ? "video" : "audio";
    const at = next[kind];
    next[kind] += INTERVAL[kind];
    now = Math.max(now, at + (random % JITTER));
    const time = timeline.place(kind, at * (kind === "audio" ? 1 + drift : 1), now);
    pacer.onArrival(time, now);
    shift[kind] = time - at;
    longestWait = Math.max(longestWait, pacer.waitFor(time, now));
  }
  return { skew: shift.video - shift.audio, longestWait };
}
