import type { Micros } from "@weir/dccp";
import { TransitWindow } from "./transit-window.ts";

/** How far picture and sound may be planned apart. People notice from about 45 ms. */
const MAX_SKEW: Micros = 25_000;
const REPLAN_INTERVAL: Micros = 100_000;
/** A frame this much later than usual was held up by an outage, and says nothing about the next. */
const STALE: Micros = 1_000_000;
/** The buffer shrinks by this share of real time: slowly enough for sound to be resampled unheard. */
const SHRINK_RATE = 0.01;
/** With more than this to shed, it jumps back to the live edge. */
const MAX_SURPLUS: Micros = 60_000;
/** Rare delays further than this above the usual are cheaper to conceal than to wait for. */
const MAX_MARGIN: Micros = 100_000;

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
  /** The transit that most frames beat. */
  needed: Micros = 0;
  quickest: Micros = 0;
  /** Added to a timestamp, it gives the time to play. */
  offset: Micros | undefined;
  readonly #onTime: number;
  readonly #history: TransitWindow;
  readonly #recent = new TransitWindow(24);
  #staleSince: Micros = Infinity;

  constructor(onTime: number, memory: number) {
    this.#onTime = onTime;
    this.#history = new TransitWindow(memory);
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
    this.heardAt = now;
    this.#history.add(transit);
    this.#recent.add(transit);
    return true;
  }

  measure(): void {
    const history = this.#history.quantiles();
    const recent = this.#recent.quantiles();
    this.quickest = history(0);
    this.needed = Math.max(recent(0.7), Math.min(history(this.#onTime), recent(0.5) + MAX_MARGIN));
  }

  moveTowards(goal: Micros, elapsed: Micros): void {
    const surplus = (this.offset ?? goal) - goal;
    this.offset =
      surplus > 0 && surplus < MAX_SURPLUS ? goal + Math.max(0, surplus - SHRINK_RATE * elapsed) : goal;
  }
}

/**
 * The jitter buffer's size, as the time at which each frame should play. A late picture is merely shown late,
 * but late sound is a gap, so sound gets the longer buffer and the picture may run a little ahead of it.
 * Both follow measured transit, which also takes up the drift between the two clocks.
 */
export class Playout {
  settings: PlayoutSettings = { audioLead: 0 };
  readonly #video = new Track(0.8, 60);
  readonly #audio = new Track(0.995, 400);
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
    if (track.offset === undefined || now - this.#plannedAt >= REPLAN_INTERVAL) this.#plan(now);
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
      this.#audio.moveTowards(Math.max(audioGoal, videoGoal - MAX_SKEW), elapsed);
      if (audioLead !== undefined) soundOffset = this.#audio.offset as Micros;
    }
    // A picture can change its pace at once, unseen.
    if (videoGoal > -Infinity) this.#video.offset = Math.max(videoGoal, soundOffset - MAX_SKEW);
  }
}
