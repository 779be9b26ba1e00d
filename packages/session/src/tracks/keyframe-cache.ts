import type { Micros } from "@weir/dccp";
import type { SharedFrame } from "@weir/media";

/** Bytes, and frames, kept after a keyframe. Past either, only the keyframe stays. */
const MAX_CACHED_BYTES = 512_000;
const MAX_CACHED_FRAMES = 60;

/** One rendition's way in for newcomers: its last keyframe with what followed, and requests for another. */
export class Keyframes {
  /** When the request that is waiting may go to the encoder. */
  dueAt: Micros = Infinity;
  readonly #interval: Micros;
  #cached: SharedFrame[] = [];
  #cachedBytes = 0;
  #whole = false;
  #askedAt: Micros = -Infinity;

  constructor(interval: Micros) {
    this.#interval = interval;
  }

  onFrame(frame: SharedFrame): void {
    if (frame.key) {
      this.#cached = [frame];
      this.#cachedBytes = 0;
      this.#whole = true;
      this.dueAt = Infinity;
    } else if (this.#whole) {
      this.#cached.push(frame);
      this.#cachedBytes += frame.data.length;
      if (this.#cachedBytes > MAX_CACHED_BYTES || this.#cached.length > MAX_CACHED_FRAMES) {
        this.#cached.length = 1;
        this.#whole = false;
      }
    }
  }

  /** Requests within one interval are served by one keyframe. */
  request(now: Micros): void {
    this.dueAt = Math.max(now, this.#askedAt + this.#interval);
  }

  onAsked(now: Micros): void {
    this.#askedAt = now;
    this.dueAt = Infinity;
  }

  /** The frames that lead up to the present if they fit in `maxBytes`, or else the keyframe as a still. */
  replay(maxBytes: number): { frames: readonly SharedFrame[]; current: boolean } {
    const current = this.#whole && this.#cachedBytes <= maxBytes;
    return { frames: current ? this.#cached : this.#cached.slice(0, 1), current };
  }

  /** The encoder may stop now, and then what is cached would be old. */
  forget(): void {
    this.#cached = [];
    this.#whole = false;
  }
}
