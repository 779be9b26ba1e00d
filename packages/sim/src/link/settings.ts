import * as v from "valibot";
import { numberBetween, settingsOf } from "../check.ts";

export type Schedule = readonly (readonly [seconds: number, mbps: number])[];
export type Spans = readonly (readonly [fromSeconds: number, toSeconds: number])[];

/** One direction of a path. Times in `mbps` and `outages` count from when they were set. */
export interface LinkSettings {
  /** Capacity in Mbit/s, steady or changing in steps. Default: no limit. */
  readonly mbps?: number | Schedule;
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
  /** The length of the tail-drop queue, at the capacity of the moment. Default 300. */
  readonly queueMs?: number;
  /** Bytes added to each packet. Default 28, for IPv4 and UDP. */
  readonly overheadBytes?: number;
}

export const PERFECT_LINK: Required<LinkSettings> = {
  mbps: Infinity,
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
  overheadBytes: 28,
};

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

export const spansSchema: v.GenericSchema<Spans> = v.array(
  v.pipe(
    v.strictTuple([secondsSchema, secondsSchema], "must be [from, to] in seconds"),
    v.check(([from, to]) => from < to, "must end after it starts"),
  ),
  "must be a list of [from, to] in seconds",
);

export const linkSchema: v.GenericSchema<LinkSettings> = settingsOf({
  mbps: v.optional(v.lazy((value) => (Array.isArray(value) ? schedule : mbps))),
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
  overheadBytes: v.optional(numberBetween(0, 1000)),
});
