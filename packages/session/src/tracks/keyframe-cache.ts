import type { SharedFrame } from "@weir/media";

/** Bytes, and frames, kept after a keyframe. Past either, only the keyframe stays. */
const MAX_CACHED_BYTES = 512_000;
const MAX_CACHED_FRAMES = 60;

/** One rendition's way in for newcomers: its last keyframe, with what followed. */
export class KeyframeCache {
  #cached: SharedFrame[] = [];
  #cachedBytes = 0;
  #whole = false;

  onFrame(frame: SharedFrame): void {
    if (frame.key) {
      this.#cached = [frame];
      this.#cachedBytes = 0;
      this.#whole = true;
    } else if (this.#whole) {
      this.#cached.push(frame);
      this.#cachedBytes += frame.data.length;
      if (this.#cachedBytes > MAX_CACHED_BYTES || this.#cached.length > MAX_CACHED_FRAMES) {
        this.#cached.length = 1;
        this.#whole = false;
      }
    }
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
