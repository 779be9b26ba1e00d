import type { Micros } from "@weir/dccp";

/** In segments. */
export interface CongestionWindow {
  size: number;
  /** Where slow start ends. */
  threshold: number;
}

/** What tells one TCP congestion control from another. Recovery and timers are the transfer's. */
export interface WindowRule {
  /** New data, sent at `sentAt`, was acknowledged outside recovery. */
  grow(window: CongestionWindow, sentAt: Micros, smoothedRtt: Micros, now: Micros): void;
  /** Congestion struck with `inUse` segments of the window in flight. Returns the new threshold. */
  reduce(inUse: number): number;
  /** A timeout or an idle spell has sent the transfer back to slow start. */
  onRestart?(): void;
}

/** RFC 5681 §3.1. */
export const RENO_RULE: WindowRule = {
  grow(window: CongestionWindow): void {
    window.size += window.size < window.threshold ? 1 : 1 / window.size;
  },
  reduce: (inUse: number): number => inUse / 2,
};
