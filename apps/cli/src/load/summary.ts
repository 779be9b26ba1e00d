import type { Micros } from "@weir/dccp";
import type { LoadViewer } from "./viewer.ts";

export interface Summary {
  readonly viewers: number;
  /** Viewers that got a frame. */
  readonly playing: number;
  readonly reconnects: number;
  /** Of media, for each viewer. */
  readonly mbps: number;
  readonly fps: number;
  /** Frames that came whole within the deadline, as a share of all that were due. */
  readonly onTime: number;
  readonly delayMs: Percentiles;
  readonly joinMs: Percentiles;
  /** How many viewers are held up by each error. */
  readonly errors: Record<string, number>;
}

export interface Percentiles {
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
}

export interface Window {
  readonly from: Micros;
  readonly to: Micros;
  readonly deadline: Micros;
  /** Whether a timestamp is the very moment its frame reached the server. If not, the quickest frame stands for 0. */
  readonly exactTimestamps?: boolean;
}

type Measured = Pick<LoadViewer, "tally" | "error" | "joinTime" | "lastFrameAt">;

export function summarise(viewers: readonly Measured[], window: Window): Summary {
  const { from, to, deadline, exactTimestamps } = window;
  const raw = sorted(viewers.flatMap(({ tally }) => tally.delays));
  const baseline = exactTimestamps ? 0 : (raw[0] ?? 0);
  const delays = raw.map((delay) => delay - baseline);
  const interval = at(sorted(viewers.flatMap(({ tally }) => tally.gaps)), 0.5);
  const sum = (of: (viewer: Measured) => number): number => viewers.reduce((all, one) => all + of(one), 0);
  // A frame that never came shows as a gap of more than one interval, or as silence at the end.
  const missed = sum(({ tally, lastFrameAt = from }) => {
    const inGaps = tally.gaps.reduce((all, gap) => all + Math.max(0, Math.round(gap / interval) - 1), 0);
    const silence = to - Math.max(from, lastFrameAt);
    return inGaps + (silence > deadline + interval ? Math.floor(silence / interval) : 0);
  });
  const viewerSeconds = (viewers.length * (to - from)) / 1e6;
  const errors: Record<string, number> = Object.create(null);
  for (const { error } of viewers) if (error !== undefined) errors[error] = (errors[error] ?? 0) + 1;
  return {
    viewers: viewers.length,
    playing: sum(({ tally }) => Number(tally.delays.length > 0)),
    reconnects: sum(({ tally }) => tally.reconnects),
    mbps: (8 * sum(({ tally }) => tally.bytes)) / 1e6 / viewerSeconds,
    fps: delays.length / viewerSeconds,
    onTime: delays.filter((delay) => delay <= deadline).length / (delays.length + missed) || 0,
    delayMs: percentilesMs(delays),
    joinMs: percentilesMs(sorted(viewers.flatMap(({ joinTime }) => joinTime ?? []))),
    errors,
  };
}

function sorted(values: readonly number[]): Float64Array {
  return Float64Array.from(values).sort();
}

function at(ascending: Float64Array, share: number): number {
  return ascending[Math.floor(share * ascending.length)] ?? Number.NaN;
}

function percentilesMs(ascending: Float64Array): Percentiles {
  return { p50: at(ascending, 0.5) / 1000, p95: at(ascending, 0.95) / 1000, p99: at(ascending, 0.99) / 1000 };
}
