import type { Micros } from "@weir/dccp";
import { STALE, Transit, type TransitFigures } from "./transit.ts";

/**
 * How far the video may be planned ahead of the audio, and behind it. The player's own error adds up to 10 ms.
 * Late audio is the easier to bear, as it is late in any large room.
 */
const MAX_SKEW = { lead: 55_000, lag: 30_000 };
/** Two copies. A third is needed so seldom that only delays really seen should lengthen the buffer for it. */
const MAX_COPY_DELAY: Micros = 40_000;
const REPLAN_INTERVAL: Micros = 100_000;
/** The buffer for audio shrinks by this share of real time: slowly enough to be resampled unheard. */
const SHRINK_RATE = 0.007;
/** With more than this to shed, it is cut, and the player splices. */
const MAX_SURPLUS: Micros = 25_000;

export interface PlayoutSettings {
  /** Hold frames at least this long past the quickest transit. */
  readonly latency?: Micros;
  /** From a frame's delivery until it is heard. Absent while nothing is heard, so the video need not wait. */
  readonly audioLead?: Micros;
  /** From a frame's delivery until it is seen. */
  readonly videoLead?: Micros;
}

/**
 * The jitter buffer's size, as the time at which each frame should play. A late picture is merely shown late,
 * but late audio is a gap, so audio gets the longer buffer and the video may run a little ahead of it.
 * Both follow measured transit, which also takes up the drift between the two clocks.
 */
export class Playout {
  settings: PlayoutSettings = { audioLead: 0 };
  /** How much later than its first sending a frame's last copy is sent. Copies are no use unless waited for. */
  audioCopyDelay: Micros = 0;
  readonly #transit = { video: new Transit("video"), audio: new Transit("audio") };
  /** Added to a timestamp, each gives the time to play. */
  readonly #offset = { video: -Infinity, audio: -Infinity };
  #plannedAt: Micros = -Infinity;

  /** How much longer than the quickest transit a frame takes to be played. */
  get buffer(): Micros {
    const { video, audio } = this.#transit;
    const kind = video.heardAt > audio.heardAt - STALE ? "video" : "audio";
    const { figures } = this.#transit[kind];
    return figures ? this.#offset[kind] - figures.quickest : 0;
  }

  /** Returns whether the frame is fresh enough to play. */
  onArrival(kind: "video" | "audio", timestamp: Micros, now: Micros): boolean {
    const transit = this.#transit[kind];
    if (!transit.add(now - timestamp, now)) return false;
    const late =
      kind === "audio" && this.playAt(kind, timestamp) - (this.settings.audioLead ?? 0) < now - 10_000;
    if (late || !transit.figures || now - this.#plannedAt >= REPLAN_INTERVAL) this.#plan(now);
    return true;
  }

  /** `-Infinity` before any frame of that kind has arrived. */
  playAt(kind: "video" | "audio", timestamp: Micros): Micros {
    return timestamp + this.#offset[kind];
  }

  #plan(now: Micros): void {
    const { latency = 0, audioLead, videoLead = 0 } = this.settings;
    const video = this.#transit.video.measure(now);
    const audio = this.#transit.audio.measure(now, Math.min(MAX_COPY_DELAY, this.audioCopyDelay));
    const goal = (figures: TransitFigures, lead: Micros): Micros =>
      Math.max(figures.needed + lead, figures.quickest + latency);

    if (audio) {
      // Audio is slow to come back, so it waits for the video only if that flows, and is late for good.
      const flowing = video && now - this.#transit.video.resumedAt > 3 * STALE;
      const videoGoal = flowing ? goal({ ...video, needed: video.lasting }, videoLead) : -Infinity;
      this.#moveAudio(Math.max(goal(audio, audioLead ?? 0), videoGoal - MAX_SKEW.lag), now);
    }
    if (video) {
      // A picture can change its pace at once, unseen.
      const audioOffset = audio && audioLead !== undefined ? this.#offset.audio : -Infinity;
      this.#offset.video = Math.max(goal(video, videoLead), audioOffset - MAX_SKEW.lead);
    }
    this.#plannedAt = now;
  }

  #moveAudio(goal: Micros, now: Micros): void {
    const surplus = this.#offset.audio - goal;
    const shrink = SHRINK_RATE * Math.min(STALE, now - this.#plannedAt);
    this.#offset.audio = surplus > MAX_SURPLUS ? goal : goal + Math.max(0, surplus - shrink);
  }
}
