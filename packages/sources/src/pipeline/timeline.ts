export type TrackKind = "video" | "audio";

/** All times are microseconds. Stamps that are out of order by less than this are only jitter or B-frames. */
const JITTER = 300_000;
/** How far a track may trail the other, and how far a new one may begin from it. */
const LIVE = { trail: 2e6, start: 1e6 };
/** A recording has no arrival times to be judged by. It keeps gaps, such as those between slides, up to this. */
const RECORDED_GAP = 60e6;
/** Offsets that are remembered, for a stamp that returns from a stray value or follows the other track's step. */
const KEPT_OFFSETS = 4;
/** The tracks' skew in arrival is taken over each `window`. Beyond `tolerance`, the video moves by `step` at most. */
const DRIFT = { window: 5e6, tolerance: 20_000, step: 5000 };

interface Track {
  offset: number;
  /** Its furthest time, and the stamp, arrival and spacing of its last packet. */
  time: number;
  stamp: number;
  arrivedAt: number;
  interval: number;
  /** The least by which an arrival trailed its time, in this window. */
  lateness: number;
}

/**
 * Puts a source's tracks on one timeline that begins at 0 and has no jumps, whatever their stamps do.
 * Tracks share an offset wherever one fits both, which keeps them in sync. It does no I/O.
 */
export class Timeline {
  readonly #live: boolean;
  readonly #onMend: (what: string) => void;
  readonly #tracks = new Map<TrackKind, Track>();
  #offsets: number[] = [];
  /** The furthest time on any track, and when it came. */
  #head: { time: number; at: number } | undefined;
  /** What has been added to the video's times, and the skew that it is to keep. */
  readonly #drift = { slew: 0, usualSkew: Number.NaN, windows: 0, windowEnd: -Infinity };

  constructor(live: boolean, onMend: (what: string) => void) {
    this.#live = live;
    this.#onMend = onMend;
  }

  /** Takes packets in the order of their arrival. Gives the time of one, which may be a little out of order. */
  place(kind: TrackKind, stated: number | undefined, now: number): number {
    const known = this.#tracks.get(kind);
    const slew = kind === "video" ? this.#drift.slew : 0;
    const stamp = stated === undefined ? (known ? known.stamp + known.interval : 0) : stated + slew;
    const offset = known ? this.#continue(kind, known, stamp, now) : this.#begin(stamp, now);
    const time = stamp + offset;
    const track = known ?? { offset, time, stamp, arrivedAt: now, interval: 33_333, lateness: Infinity };
    const step = stamp - track.stamp;
    if (step > 0 && step <= LIVE.trail && (offset === track.offset || step < 2 * track.interval + 1e6))
      track.interval = step;
    Object.assign(track, { offset, stamp, arrivedAt: now, time: Math.max(track.time, time) });
    track.lateness = Math.min(track.lateness, now - time);
    this.#tracks.set(kind, track);
    if (time >= (this.#head?.time ?? time)) this.#head = { time, at: now };
    if (this.#live && now >= this.#drift.windowEnd) this.#followDrift(now);
    return time;
  }

  /** Where the timeline must have got to by `now`. */
  #present(now: number): number {
    const { time = 0, at = now } = this.#head ?? {};
    return this.#live ? time + now - at : time;
  }

  #begin(stamp: number, now: number): number {
    const present = this.#present(now);
    const reach = this.#live ? LIVE.start : RECORDED_GAP;
    const shared = this.#offsets.find((offset) => Math.abs(stamp + offset - present) <= reach);
    if (shared === undefined && this.#head) this.#onMend("the tracks' timestamps have nothing in common");
    return shared ?? this.#remember(present - stamp);
  }

  #continue(kind: TrackKind, track: Track, stamp: number, now: number): number {
    const head = this.#head?.time ?? 0;
    const earliest = Math.max(track.time - 2 * JITTER, head - (this.#live ? LIVE.trail : RECORDED_GAP));
    const latest = this.#present(now) + (this.#live ? JITTER + track.interval : RECORDED_GAP);
    const fits = (offset: number): boolean => stamp + offset >= earliest && stamp + offset <= latest;
    const waited = this.#live ? now - track.arrivedAt : 0;
    const expected = Math.max(
      earliest,
      track.time + (waited > track.interval + JITTER ? waited : track.interval),
    );
    const miss = (offset: number): number => Math.abs(stamp + offset - expected);
    if (fits(track.offset) && miss(track.offset) <= JITTER / 3) return track.offset;
    const [best] = [track.offset, ...this.#offsets].filter(fits).sort((a, b) => miss(a) - miss(b));
    // Going back to an earlier offset shows that the later one was for a stray stamp.
    if (best !== undefined && this.#offsets.indexOf(best) > this.#offsets.indexOf(track.offset))
      this.#offsets = this.#offsets.filter((offset) => offset !== track.offset);
    if (best === undefined) this.#onMend(`the ${kind} timestamps jumped`);
    return best ?? this.#remember(expected - stamp);
  }

  #remember(offset: number): number {
    this.#offsets = [offset, ...this.#offsets.slice(0, KEPT_OFFSETS - 1)];
    return offset;
  }

  /** Two clocks that drift apart show as one track arriving ever later than the other. */
  #followDrift(now: number): void {
    const drift = this.#drift;
    const [video, audio] = [this.#tracks.get("video"), this.#tracks.get("audio")];
    const skew = (video?.lateness ?? Number.NaN) - (audio?.lateness ?? Number.NaN);
    drift.windowEnd = now + DRIFT.window;
    for (const track of this.#tracks.values()) track.lateness = Infinity;
    if (!Number.isFinite(skew)) return;
    // The first window has the sender's start in it.
    if (++drift.windows <= 2) drift.usualSkew = skew;
    const excess = Math.abs(skew - drift.usualSkew) - DRIFT.tolerance;
    if (excess <= 0) return;
    drift.slew += Math.sign(skew - drift.usualSkew) * Math.min(DRIFT.step, excess);
    if (Math.abs(drift.slew) > 2 * DRIFT.tolerance)
      this.#onMend("the clocks of picture and sound drift apart");
  }
}
