import type { SharedFrame } from "@weir/media";

/** Bytes kept after a keyframe, and frames kept in all. Past either, only the keyframe stays. */
const MAX_CACHED_BYTES = 2_000_000;
const MAX_CACHED_FRAMES = 250;

/** One rendition's way in for newcomers: its last keyframe, with what followed. */
export class KeyframeCache {
  frames: SharedFrame[] = [];
  /** Of those after the keyframe. */
  bytes = 0;
  /** `frames` lead up to the last one made. */
  whole = false;

  onFrame(frame: SharedFrame): void {
    if (frame.key) {
      this.frames = [frame];
      this.bytes = 0;
      this.whole = true;
    } else if (this.whole) {
      this.frames.push(frame);
      this.bytes += frame.data.length;
      if (this.bytes > MAX_CACHED_BYTES || this.frames.length > MAX_CACHED_FRAMES) this.cut();
    }
  }

  copy(): KeyframeCache {
    return Object.assign(new KeyframeCache(), this, { frames: [...this.frames] });
  }

  /** Keeps the keyframe alone. */
  cut(): void {
    this.frames = this.frames.slice(0, 1);
    this.whole = false;
  }
}
