import type { Micros } from "@weir/dccp";

interface Waiting {
  readonly timestamp: Micros;
  readonly arrivedAt: Micros;
  playAt: Micros;
}

/** Frames that wait for their time. As in the player, one that is due sooner than those before it brings them forward. */
export class PlayQueue {
  readonly #frames: Waiting[] = [];
  readonly #play: (frame: Waiting) => void;

  constructor(play: (frame: Waiting) => void) {
    this.#play = play;
  }

  add(frame: Waiting): void {
    for (const earlier of this.#frames) earlier.playAt = Math.min(earlier.playAt, frame.playAt);
    this.#frames.push(frame);
  }

  playUntil(now: Micros): void {
    while ((this.#frames[0]?.playAt ?? Infinity) <= now) this.#play(this.#frames.shift() as Waiting);
  }
}
