import * as v from "valibot";
import { numberBetween, settingsOf } from "../check.ts";
import { MOST_TRACE_ENTRIES, type Trace, traceEntryFault } from "./trace.ts";

export type Schedule = readonly (readonly [seconds: number, mbps: number])[];
export type Spans = readonly (readonly [fromSeconds: number, toSeconds: number])[];

export const DISCIPLINES = ["tail-drop", "codel"] as const;

/** One direction of a path. Times in `mbps`, `trace` and `outages` count from when they were set. */
export interface LinkSettings {
  /** Capacity in Mbit/s, steady or changing in steps. Default: no limit. */
  readonly mbps?: number | Schedule;
  /** In place of `mbps`: the milliseconds at which 1,500 bytes may leave, in a loop. Empty is none. */
  readonly trace?: Trace;
  /** How far into the trace the link starts. */
  readonly traceStartSeconds?: number;
  /** One way. */
  readonly delayMs?: number;
  /** The most that jitter adds to the delay: three deviations of the Gaussian of RFC 8868 §4.5.3. */
  readonly jitterMs?: number;
  /** Whether jitter lets a packet overtake (RFC 8868 §4.5.1) or, by default, not (§4.5.2). */
  readonly jitterReorders?: boolean;
  /** The share of packets lost before the queue, from 0 to 1. */
  readonly loss?: number;
  /** The mean number of packets lost in a row (Gilbert's model). By default, losses are independent. */
  readonly burstLength?: number;
  /** The share of packets held back by `reorderMs`. */
  readonly reorder?: number;
  /** Default 10. */
  readonly reorderMs?: number;
  /** The share of packets that arrive twice. */
  readonly duplicate?: number;
  /** Spans in which every packet is lost. */
  readonly outages?: Spans;
  /** The length of the queue, at the capacity of the moment or a trace's mean rate. Default 300. */
  readonly queueMs?: number;
  /** `codel` (RFC 8289) drops early as well as when the queue is full. Default `tail-drop`. */
  readonly discipline?: (typeof DISCIPLINES)[number];
  /** The rate of a token bucket before the queue, which drops what exceeds it. Default: no limit. */
  readonly policerMbps?: number;
  /** The size of that bucket. Default 50,000. */
  readonly policerBurstBytes?: number;
  /** How long the link stops, at random times, while packets wait in the queue. Default 0: never. */
  readonly pauseMs?: number;
  /** The mean time from the end of one pause to the start of the next. Default 5. */
  readonly pauseEverySeconds?: number;
  /** Bytes added to each packet. Default 28, for IPv4 and UDP. */
  readonly overheadBytes?: number;
}

export const PERFECT_LINK: Required<LinkSettings> = {
  mbps: Infinity,
  trace: [],
  traceStartSeconds: 0,
  delayMs: 0,
  jitterMs: 0,
  jitterReorders: false,
  loss: 0,
  burstLength: 1,
  reorder: 0,
  reorderMs: 10,
  duplicate: 0,
  outages: [],
  queueMs: 300,
  discipline: "tail-drop",
  policerMbps: Infinity,
  policerBurstBytes: 50_000,
  pauseMs: 0,
  pauseEverySeconds: 5,
  overheadBytes: 28,
};

/** `link` with the settings that `changes` gives. `mbps` and `trace` each displace the other. */
export function changedLink<Link extends LinkSettings>(link: Link, changes: LinkSettings): Link {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const displaced = changes.trace?.length ? { mbps: Infinity } : changes.mbps ? { trace: [] } : {};
  return { ...link, ...displaced, ...Object.fromEntries(given) };
}

export const secondsSchema: v.GenericSchema<number> = numberBetween(0, 86_400);
export const millisecondsSchema: v.GenericSchema<number> = numberBetween(0, 60_000);
const share = v.optional(numberBetween(0, 1));
const milliseconds = v.optional(millisecondsSchema);
const mbps = numberBetween(0.001, Infinity);

const schedule = v.pipe(
  v.array(v.strictTuple([secondsSchema, mbps], "must be [seconds, mbps]")),
  v.check((steps) => steps[0]?.[0] === 0, "must start at 0 seconds"),
  v.check(
    (steps) => steps.every(([at], index) => at > (steps[index - 1]?.[0] ?? -1)),
    "must be in order of time",
  ),
);

// One pass and no copy, since a trace may have millions of entries.
const trace = v.pipe(
  v.custom<Trace>(Array.isArray, "must be a list of milliseconds"),
  v.check((times) => times.length <= MOST_TRACE_ENTRIES, `must have ${MOST_TRACE_ENTRIES} times at most`),
  v.rawCheck(({ dataset, addIssue }) => {
    if (!dataset.typed) return;
    const times = dataset.value;
    const faultAt = (index: number): string | undefined =>
      traceEntryFault(times[index], times[index - 1] ?? 0);
    const index = times.findIndex((_, at) => faultAt(at));
    if (index >= 0) addIssue({ message: `entry ${index} ${faultAt(index)}` });
  }),
  v.check((times) => times.at(-1) !== 0, "must not end at 0, since it loops at its last time"),
);

export const spansSchema: v.GenericSchema<Spans> = v.array(
  v.pipe(
    v.strictTuple([secondsSchema, secondsSchema], "must be [from, to] in seconds"),
    v.check(([from, to]) => from < to, "must end after it starts"),
  ),
  "must be a list of [from, to] in seconds",
);

const eachSetting = settingsOf({
  mbps: v.optional(v.lazy((value) => (Array.isArray(value) ? schedule : mbps))),
  trace: v.optional(trace),
  traceStartSeconds: v.optional(secondsSchema),
  delayMs: milliseconds,
  jitterMs: milliseconds,
  jitterReorders: v.optional(v.boolean("must be true or false")),
  loss: share,
  burstLength: v.optional(numberBetween(1, 10_000)),
  reorder: share,
  reorderMs: milliseconds,
  duplicate: share,
  outages: v.optional(spansSchema),
  queueMs: milliseconds,
  discipline: v.optional(v.picklist(DISCIPLINES, `must be one of ${DISCIPLINES.join(", ")}`)),
  policerMbps: v.optional(mbps),
  policerBurstBytes: v.optional(numberBetween(1500, 1e9)),
  pauseMs: milliseconds,
  pauseEverySeconds: v.optional(numberBetween(0.01, 86_400)),
  overheadBytes: v.optional(numberBetween(0, 1000)),
});

export const linkSchema: v.GenericSchema<LinkSettings> = v.pipe(
  eachSetting,
  v.check(
    ({ mbps = Infinity, trace }) => mbps === Infinity || !trace?.length,
    "takes mbps or trace, not both",
  ),
);
