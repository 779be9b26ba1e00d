import { AckState, appendAckRun } from "../wire/runs.ts";

const MAX_HOLES = 120;

/** Which of the peer's packets have come, kept as the holes between them. */
export class Arrivals {
  /** Oldest first. */
  readonly #holes: { low: number; high: number }[] = [];
  #highest = -1;
  /** Nothing is known below this. */
  #forgotten = 0;
  /** The start of the Acknowledgement Window (RFC 4340 §11.4.2). */
  #unreported = 0;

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
    return true;
  }

  /** The peer has seen a report that went up to `index`. */
  onReportSeen(index: number): void {
    this.#unreported = Math.max(this.#unreported, index + 1);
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
