import { AckState, type Run } from "../wire/runs.ts";

/** Spent entries are cleared out in batches of at least this many. */
const SLACK = 32;

export interface FlightChange {
  /** Data packets newly acknowledged. */
  acknowledged: number;
  /** The newest data packet now found lost or marked, or -1. */
  congested: number;
}

/** The data packets in the network. Their number is `pipe` (RFC 4341 §5). */
export class Flight {
  /** Ascending, from `#head` on. */
  readonly #packets: number[] = [];
  #head = 0;
  /** The three (NUMDUPACK) newest packets known to have arrived. */
  #first = -1;
  #second = -1;
  #third = -1;

  get size(): number {
    return this.#packets.length - this.#head;
  }

  add(index: number): void {
    if (this.#head > this.size + SLACK) {
      this.#packets.splice(0, this.#head);
      this.#head = 0;
    }
    this.#packets.push(index);
  }

  clear(): void {
    this.#head = this.#packets.length;
  }

  /** `runs` is an Ack Vector, newest first. */
  onAckVector(runs: readonly Run[]): FlightChange {
    const lostBelow = this.#noteReceived(runs);
    const packets = this.#packets;
    const newest = runs[0]?.high ?? -1;
    const change = { acknowledged: 0, congested: -1 };
    let position = runs.length - 1;
    let kept = this.#head;
    let read = this.#head;
    for (; read < packets.length && (packets[read] as number) <= newest; read++) {
      const index = packets[read] as number;
      while ((runs[position] as Run).high < index) position--;
      const run = runs[position] as Run;
      const state = index >= run.low ? run.state : AckState.Missing;
      if (state <= AckState.Marked) change.acknowledged++;
      if (state === AckState.Received) continue;
      if (state === AckState.Marked || index < lostBelow) change.congested = index;
      else packets[kept++] = index;
    }
    // Those still undecided close up to the rest of the flight.
    while (kept > this.#head) packets[--read] = packets[--kept] as number;
    this.#head = read;
    return change;
  }

  /** Gives the index below which a missing packet is lost. */
  #noteReceived(runs: readonly Run[]): number {
    for (const { low, high, state } of runs) {
      if (state > AckState.Marked) continue;
      for (let index = high; index >= low && index > this.#third; index--) {
        if (index === this.#first || index === this.#second) continue;
        this.#third = Math.min(index, this.#second);
        this.#second = Math.min(Math.max(index, this.#second), this.#first);
        this.#first = Math.max(index, this.#first);
      }
    }
    return this.#third;
  }
}
