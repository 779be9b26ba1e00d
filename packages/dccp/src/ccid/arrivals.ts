import { AckState, appendAckRun } from "../wire/runs.ts";

const MAX_HOLES = 120;
const MAX_LATE = 16;

/** Which of the peer's packets have come, kept as the holes between them. */
export class Arrivals {
  /** Oldest first. */
  readonly #holes: { low: number; high: number }[] = [];
  #highest = -1;
  /** Nothing is known below this. */
  #forgotten = 0;
  /** The start of the Acknowledgement Window (RFC 4340 §11.4.2). */
  #unreported = 0;
  /** Late packets, oldest first. A report that went no further than `highest` may have missed `index`. */
  readonly #late: { index: number; highest: number }[] = [];

  /** False for a duplicate, and for a packet too old to tell. */
  add(index: number): boolean {
    if (index > this.#highest) {
      if (index > this.#highest + 1) this.#holes.push({ low: this.#highest + 1, high: index - 1 });
      this.#highest = index;
    } else if (!this.#fill(index)) {
      return false;
    }
    if (this.#holes.length > MAX_HOLES) this.#forgotten = (this.#holes.shift()?.high ?? 0) + 1;
    return true;
  }

  #fill(index: number): boolean {
    const position = this.#holes.findLastIndex((hole) => hole.low <= index);
    const hole = this.#holes[position];
    if (!hole || index > hole.high) return false;
    const parts = [
      { low: hole.low, high: index - 1 },
      { low: index + 1, high: hole.high },
    ];
    this.#holes.splice(position, 1, ...parts.filter((part) => part.low <= part.high));
    this.#unreported = Math.min(this.#unreported, index);
    const merged = this.#late.length === MAX_LATE ? this.#late.pop() : undefined;
    this.#late.push({ index: Math.min(index, merged?.index ?? index), highest: this.#highest });
    return true;
  }

  /** The peer has seen a report that went up to `index`. Gives the packet up to which that still holds. */
  onReportSeen(index: number): number {
    const late = this.#late;
    while (late[0] && late[0].highest < index) late.shift();
    let settled = index;
    for (const packet of late) settled = Math.min(settled, packet.index - 1);
    this.#unreported = Math.max(this.#unreported, settled + 1);
    return settled;
  }

  ackVector(): number[] {
    const vector: number[] = [];
    const floor = Math.min(Math.max(this.#unreported, this.#forgotten), this.#highest);
    let high = this.#highest;
    for (let i = this.#holes.length - 1; i >= 0; i--) {
      const hole = this.#holes[i];
      if (!hole || hole.high < floor) break;
      const low = Math.max(hole.low, floor);
      appendAckRun(vector, AckState.Received, high - hole.high);
      appendAckRun(vector, AckState.Missing, hole.high - low + 1);
      high = low - 1;
    }
    appendAckRun(vector, AckState.Received, high - floor + 1);
    return vector;
  }
}
