import type { Micros } from "@weir/dccp";
import {
  highestAffordable,
  NO_SLACK,
  type RateLimits,
  RenditionChoice,
  type SharedFrame,
  type VideoSender,
} from "@weir/media";
import type { Carrier } from "../carrier.ts";
import type { Flow } from "../flow.ts";
import type { Asker } from "./encoder-demand.ts";
import type { Feed } from "./feed.ts";
import type { KeyframeCache } from "./keyframe-cache.ts";

/** A viewer with too little for any rendition gets a new picture this often. */
const STILL_INTERVAL: Micros = 4_000_000;
/** How long a frame may wait: longer where dropping it means waiting for the source's own next keyframe. */
const PATIENCE = { onRequest: 300_000, periodic: 1_000_000, most: 3_000_000 };
/** A newcomer is brought up to date from the cache if that is no more than this to send and decode. */
const REPLAY = { seconds: 0.3, frames: 60 };
/** With no more frames than this in the cache, no keyframe is asked for. */
const RECENT_FRAMES = 6;

/** Which of a feed's pictures one viewer gets: its rendition, switches at keyframes, and its need of one. */
export class VideoTrack {
  /** -1 while the viewer wants no picture. */
  playing = 0;
  /** The viewer's extra buffer, which lengthens deadlines. */
  latency: Micros = 0;
  readonly #flow: Flow;
  readonly #carrier: Carrier;
  readonly #feed: Feed;
  readonly #sender: VideoSender;
  readonly #asker: Asker;
  #choice = new RenditionChoice(0, 0);
  #limits: RateLimits | undefined;
  #keyframeAt: Micros = -Infinity;
  #wantsKeyframe = false;
  /** Since `begin`: a frame has been made, and a keyframe has been queued. */
  #flowing = false;
  #hasPicture = false;
  #lastTimestamp: Micros = -Infinity;
  #maxHeight = Infinity;
  /** The best rendition that is no taller. */
  #top = Infinity;

  constructor(feed: Feed, sender: VideoSender, flow: Flow, carrier: Carrier, asker: Asker) {
    this.#flow = flow;
    this.#carrier = carrier;
    this.#feed = feed;
    this.#sender = sender;
    this.#asker = asker;
  }

  get wanted(): number {
    return this.playing < 0 ? -1 : Math.min(this.#top, this.#choice.rendition);
  }

  /** Returns whether the video has stopped or started, and so needs `begin`. */
  setMaxHeight(maxHeight: number, now: Micros): boolean {
    const wasOff = this.#maxHeight === 0;
    this.#maxHeight = maxHeight;
    this.#findTop();
    if (wasOff !== (maxHeight === 0)) return true;
    this.#askIfNeeded(now);
    return false;
  }

  /** Starts from nothing, by the quickest way to a picture. */
  begin(now: Micros): void {
    const sender = this.#sender;
    sender.queue.clear();
    this.#choice = new RenditionChoice(0, now);
    this.#tellLimits(now);
    this.#findTop();
    const affordable = Math.max(this.#derived, highestAffordable(this.#floors, sender.plan.estimated));
    this.#choice = new RenditionChoice(affordable, now, this.#derived);
    this.playing = this.#maxHeight === 0 ? -1 : affordable;
    this.#flowing = this.#hasPicture = false;
    const cache = this.#feed.cached(this.playing);
    if (!cache) return;
    const recent = !cache.paused && this.#fits(cache) && cache.frames.length <= RECENT_FRAMES;
    if (!recent && this.#feed.needKeyframe(this.playing, this.#asker) <= now + 100_000) return;
    if (!cache.paused) this.#replay(cache, this.#fits(cache), now);
  }

  /** Some time after `begin`. If no keyframe has come, the source ignores requests or is still. */
  makeDo(now: Micros): void {
    const cache = this.#feed.cached(this.playing);
    if (!cache || !this.#sender.queue.needsKeyframe) return;
    // With nothing new to send, there is time for all that leads up to the last picture.
    const whole = this.#flowing ? this.#fits(cache) : cache.whole;
    if (whole || !this.#hasPicture) this.#replay(cache, whole, now);
  }

  /** Returns whether the frame was for this viewer. */
  offer(frame: SharedFrame, now: Micros, early: boolean): boolean {
    // A switch must not step back in time, as it would when one encoder runs behind another.
    if (frame.key && frame.rendition === this.wanted && frame.timestamp >= this.#lastTimestamp - 100_000) {
      this.playing = frame.rendition;
    }
    if (frame.rendition !== this.playing) return false;
    this.#lastTimestamp = frame.timestamp;
    this.#flowing = true;
    if (frame.key && this.playing === this.wanted) {
      this.#wantsKeyframe = false;
      this.#keyframeAt = now;
    }
    this.#enqueue(frame, now, early);
    this.#askIfNeeded(now);
    return true;
  }

  /** The plan has changed. */
  adapt(now: Micros): void {
    if (this.playing < 0) return;
    this.#choice.rendition = this.wanted;
    this.#choice.update(this.#floors, this.#sender.plan, now);
    this.#tellLimits(now);
    this.#askIfNeeded(now);
  }

  onKeyframeRequest(now: Micros): void {
    // That one is the answer. Another would take its place, and have to start from its first byte.
    if (this.#sender.queue.keyframeIsLeaving) return;
    this.#wantsKeyframe = true;
    this.#askIfNeeded(now);
  }

  /** How many of the lowest renditions are made on demand. */
  get #derived(): number {
    return Math.max(0, this.#feed.catalog?.video.findIndex((one) => !one.derived) ?? 0);
  }

  get #floors(): readonly number[] {
    const { floors } = this.#feed;
    return this.#top + 1 < floors.length ? floors.slice(0, this.#top + 1) : floors;
  }

  /** A small screen is no reason to make the server derive a rendition. */
  #findTop(): void {
    const fitting = this.#feed.catalog?.video.findLastIndex(({ height }) => height <= this.#maxHeight) ?? 0;
    this.#top = Math.max(this.#derived, fitting);
  }

  #fits({ whole, bytes, frames }: Readonly<KeyframeCache>): boolean {
    return whole && bytes <= REPLAY.seconds * this.#sender.plan.rate && frames.length <= REPLAY.frames;
  }

  /** All that is cached, or the keyframe as a still. */
  #replay({ frames }: Readonly<KeyframeCache>, whole: boolean, now: Micros): void {
    for (const frame of whole ? frames : frames.slice(0, 1)) this.#enqueue(frame, now, true);
    if (!whole) this.#sender.queue.needsKeyframe = true;
  }

  #tellLimits(now: Micros): void {
    const { starved, probing } = this.#choice;
    const { slack = NO_SLACK } = this.#carrier;
    const leastBitrate = starved ? 0 : this.#feed.leastBitrate;
    const told = this.#limits;
    if (told?.leastBitrate === leastBitrate && told.probing === probing && told.slack === slack) return;
    this.#limits = { leastBitrate, probing, slack };
    this.#sender.setLimits(this.#limits, now);
  }

  #enqueue(frame: SharedFrame, now: Micros, replay: boolean): void {
    this.#hasPicture ||= frame.key;
    const patience = this.#feed.keyframesOnRequest ? PATIENCE.onRequest : PATIENCE.periodic;
    this.#sender.enqueue(
      frame,
      this.#flow.maxPayload,
      Math.min(PATIENCE.most, patience + this.latency),
      now,
      replay,
    );
  }

  #askIfNeeded(now: Micros): void {
    if (!this.#wantsKeyframe && !this.#sender.queue.needsKeyframe && this.playing === this.wanted) return;
    if (this.#choice.starved && now - this.#keyframeAt < STILL_INTERVAL) return;
    this.#feed.needKeyframe(this.wanted, this.#asker);
  }
}
