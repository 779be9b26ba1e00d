import type { Micros } from "@weir/dccp";

/** More than ten seconds of the shortest frames in common use. */
export const MAX_QUEUED_FRAMES = 2048;

/** A player covers a growth of its buffer up to this by repeating sound. More would be heard as a stutter. */
export const MAX_REPEAT: Micros = 40_000;

/** Appends `item`, and brings forward whatever would otherwise hold it up, as when the buffer shrinks. */
export function enqueue<Item extends { playAt: Micros }>(queue: Item[], item: Item): void {
  for (let i = queue.length - 1; i >= 0 && (queue[i] as Item).playAt > item.playAt; i--) {
    (queue[i] as Item).playAt = item.playAt;
  }
  queue.push(item);
}
