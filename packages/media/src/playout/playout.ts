import type { Micros } from "@weir/dccp";
import { TransitWindow } from "./transit-window.ts";

/** How far picture and sound may be planned apart. People notice from about 45 ms. */
const MAX_SKEW: Micros = 30_000;
const REPLAN_INTERVAL: Micros = 100_000;
/** A frame this much later than usual was held up by an outage, and says nothing about the next. */
const STALE: Micros = 1_000_000;
/** The buffer shrinks by this share of real time: slowly enough for sound to be resampled unheard. */
const SHRINK_RATE = 0.007;
/** With more than this to shed, it jumps back to the live edge. */
const MAX_SURPLUS: Micros = 60_000;
/** If it must grow again within this time of such a jump, it makes no other for as long. */
const SPIKE_MEMORY: Micros = 8_000_000;

interface Policy {
  /** The share of frames that should be on time. */
  readonly onTime: number;
  /** Frames over which that is judged. */
  readonly memory: number;
  /** Delays further than this above the usual are cheaper to suffer than to wait for. */
  readonly maxMargin: Micros;
  /** The share of the last few frames that must be on time even so. */
  readonly follow: number;
}

const VIDEO: Policy = { onTime: 0.8, memory: 90, maxMargin: 25_000, follow: 0.25 };
const AUDIO: Policy = { onTime: 0.995, memory: 400, maxMargin: 100_000, follow: 0.85 };

export interface PlayoutSettings {
  /** Hold frames at least this long past the quickest transit. */
  readonly latency?: Micros;
  /** From a frame's delivery until it is heard. Absent while nothing is heard, so the picture need not wait. */
  readonly audioLead?: Micros;
  /** From a frame's delivery until it is seen. */
  readonly videoLead?: Micros;
}

/** The transit times of one kind of frame. */
class Track {
  heardAt: Micros = -Infinity;
  /** When frames last came again after a silence. */
  resumedAt: Micros = -Infinity;
  /** The transit that most frames beat. */
  needed: Micros = 0;
  quickest: Micros = 0;
  /** What transit has been for a while, whatever it is just now. */
  lasting: Micros = 0;
  /** Added to a timestamp, it gives the time to play. */
  offset: Micros | undefined;
  readonly #policy: Policy;
  readonly #history: TransitWindow;
  readonly #recent = new TransitWindow(24);
  #staleSince: Micros = Infinity;
  #cutAt: Micros = -Infinity;
  #holdUntil: Micros = -Infinity;

  constructor(policy: Policy) {
    this.#policy = policy;
    this.#history = new TransitWindow(policy.memory);
  }

  /** Returns whether the frame is fresh. */
  add(transit: Micros, now: Micros): boolean {
    if (this.offset !== undefined && transit - this.needed > STALE) {
      this.#staleSince = Math.min(this.#staleSince, now);
      if (now - this.#staleSince < STALE) return false;
      // It has lasted, so it is the path or the sender's clock that changed.
      this.#history.clear();
      this.#recent.clear();
      this.offset = undefined;
    }
    this.#staleSince = Infinity;
    if (now - this.heardAt > STALE && this.heardAt > -Infinity) this.resumedAt = now;
    this.heardAt = now;
    this.#history.add(transit);
    this.#recent.add(transit);
    return true;
  }

  measure(): void {
    const history = this.#history.quantiles();
    const recent = this.#recent.quantiles();
    this.quickest = history(0);
    this.lasting = Math.min(history(0.3), recent(0.3));
    const { onTime, maxMargin, follow } = this.#policy;
    this.needed = Math.max(recent(follow), Math.min(history(onTime), recent(0.25) + maxMargin));
  }

  moveTowards(goal: Micros, elapsed: Micros, now: Micros): void {
    const surplus = (this.offset ?? goal) - goal;
    if (surplus < -10_000 && now - this.#cutAt < SPIKE_MEMORY) this.#holdUntil = now + SPIKE_MEMORY;
    const cut = surplus > MAX_SURPLUS && now >= this.#holdUntil;
    if (cut) this.#cutAt = now;
    this.offset = cut ? goal : goal + Math.max(0, surplus - SHRINK_RATE * elapsed);
  }
}

/**
 * The jitter buffer's size, as the time at which each frame should play. A late picture is merely shown late,
 * but late sound is a gap, so sound gets the longer buffer and the picture may run a little ahead of it.
 * Both follow measured transit, which also takes up the drift between the two clocks.
 */
export class Playout {
  settings: PlayoutSettings = { audioLead: 0 };
  readonly #video = new Track(VIDEO);
  readonly #audio = new Track(AUDIO);
  #plannedAt: Micros = -Infinity;

  /** How much longer than the quickest transit a frame takes to be played. */
  get buffer(): Micros {
    const track = this.#video.heardAt > this.#audio.heardAt - STALE ? this.#video : this.#audio;
    return (track.offset ?? track.quickest) - track.quickest;
  }

  /** Returns whether the frame is fresh enough to play. */
  onArrival(kind: "video" | "audio", timestamp: Micros, now: Micros): boolean {
    const track = this.#track(kind);
    if (!track.add(now - timestamp, now)) return false;
    const late = track === this.#audio && now - timestamp > track.needed + 10_000;
    if (late || track.offset === undefined || now - this.#plannedAt >= REPLAN_INTERVAL) this.#plan(now);
    return true;
  }

  /** `-Infinity` before any frame of that kind has arrived. */
  playAt(kind: "video" | "audio", timestamp: Micros): Micros {
    return timestamp + (this.#track(kind).offset ?? -Infinity);
  }

  #track(kind: "video" | "audio"): Track {
    return kind === "video" ? this.#video : this.#audio;
  }

  #plan(now: Micros): void {
    const elapsed = Math.min(STALE, now - this.#plannedAt);
    this.#plannedAt = now;
    const { latency = 0, audioLead, videoLead = 0 } = this.settings;
    const goalOf = (track: Track, lead: Micros): Micros => {
      if (now - track.heardAt > STALE) return -Infinity;
      track.measure();
      return Math.max(track.needed + lead, track.quickest + latency);
    };
    const videoGoal = goalOf(this.#video, videoLead);
    const audioGoal = goalOf(this.#audio, audioLead ?? 0);

    let soundOffset = -Infinity;
    if (audioGoal > -Infinity) {
      // Sound is slow to come back, so it waits for the picture only if that flows, and is late for good.
      const flowing = now - this.#video.resumedAt > 3 * STALE;
      const lasting = flowing ? this.#video.lasting + videoLead + VIDEO.maxMargin : -Infinity;
      const pictureLag = Math.min(videoGoal, lasting);
      this.#audio.moveTowards(Math.max(audioGoal, pictureLag - MAX_SKEW), elapsed, now);
      if (audioLead !== undefined) soundOffset = this.#audio.offset as Micros;
    }
    // A picture can change its pace at once, unseen.
    if (videoGoal > -Infinity) this.#video.offset = Math.max(videoGoal, soundOffset - MAX_SKEW);
  }
}
