import type { Micros } from "@weir/dccp";
import { highestAffordable, RenditionChoice, type SharedFrame, type VideoSender } from "@weir/media";
import { TokenBucket } from "../token-bucket.ts";
import type { Feed } from "./feed.ts";

/** A keyframe that has not come by now is asked for again. */
const KEYFRAME_RETRY: Micros = 600_000;
/** A viewer with too little for any rendition gets a new picture this often. */
const STARVED_KEYFRAME_RETRY: Micros = 4_000_000;
const KEYFRAME_BURST = 4;
/** A newcomer is brought up to date from the cache if that takes no longer than this. */
const REPLAY_SECONDS = 0.3;

/** Which of a feed's pictures one viewer gets: its rendition, switches at keyframes, and keyframe requests. */
export class VideoTrack {
  playing = 0;
  readonly #feed: Feed;
  readonly #sender: VideoSender;
  readonly #keyframeBudget: TokenBucket;
  #choice = new RenditionChoice(0, 0);
  #askedAt: Micros = -Infinity;
  #wantsKeyframe = false;
  #lastTimestamp: Micros = -Infinity;

  constructor(feed: Feed, sender: VideoSender, keyframesPerSecond: number) {
    this.#feed = feed;
    this.#sender = sender;
    this.#keyframeBudget = new TokenBucket(keyframesPerSecond, KEYFRAME_BURST);
  }

  get wanted(): number {
    return this.#choice.rendition;
  }

  /** Starts from nothing, by the quickest way to a picture. */
  begin(room: number, now: Micros): void {
    const sender = this.#sender;
    sender.queue.clear();
    this.playing = highestAffordable(this.#feed.floors, sender.affordable.estimated);
    this.#choice = new RenditionChoice(this.playing, now);
    const cached = this.#feed.replay(this.playing, REPLAY_SECONDS * sender.target.rate);
    if (!cached) return;
    this.#askedAt = now;
    const recent = cached.current && cached.frames.length <= 6;
    if (!recent && this.#feed.requestKeyframe(this.playing, now) <= now + 100_000) return;
    for (const frame of cached.frames) sender.enqueue(frame, room, now, true);
    if (!cached.current) sender.queue.needsKeyframe = true;
  }

  /** Returns whether the frame was for this viewer. */
  offer(frame: SharedFrame, room: number, now: Micros, early: boolean): boolean {
    // A switch must not step back in time, as it would when one encoder runs behind another.
    if (frame.key && frame.rendition === this.wanted && frame.timestamp >= this.#lastTimestamp - 100_000) {
      this.playing = frame.rendition;
    }
    if (frame.rendition !== this.playing) return false;
    this.#lastTimestamp = frame.timestamp;
    if (frame.key && this.playing === this.wanted) {
      this.#wantsKeyframe = false;
      if (!this.#choice.starved) this.#askedAt = -Infinity;
    }
    this.#sender.enqueue(frame, room, now, early);
    this.#askIfNeeded(now);
    return true;
  }

  /** The path's estimate has moved. */
  adapt(now: Micros): void {
    this.#choice.update(this.#feed.floors, this.#sender.affordable, now);
    this.#sender.leastBitrate = this.#choice.starved
      ? 0
      : (this.#feed.catalog?.video[0]?.minBitrate ?? this.#feed.floors[0] ?? 0);
    this.#sender.padding = this.#choice.probing;
    this.#askIfNeeded(now);
  }

  onKeyframeRequest(now: Micros): void {
    this.#wantsKeyframe = true;
    this.#askIfNeeded(now);
  }

  #askIfNeeded(now: Micros): void {
    if (!this.#wantsKeyframe && !this.#sender.queue.needsKeyframe && this.playing === this.wanted) return;
    if (now - this.#askedAt < (this.#choice.starved ? STARVED_KEYFRAME_RETRY : KEYFRAME_RETRY)) return;
    // A keyframe costs everyone on the rendition, so a viewer in company has a budget.
    if (this.#feed.viewers > 1 && !this.#keyframeBudget.take(now)) return;
    const askedAt = this.#feed.requestKeyframe(this.wanted, now);
    this.#askedAt = askedAt === Infinity ? now : askedAt;
  }
}
