import { AckState, type Run } from "../wire/runs.ts";

export interface FlightChange {
  /** Data packets newly acknowledged. */
  acknowledged: number;
  /** The newest data packet now found lost or marked, or -1. */
  congested: number;
}

/** The data packets in the network. Their number is `pipe` (RFC 4341 §5). */
export class Flight {
  /** Ascending. */
  readonly #packets: number[] = [];
  /** The three (NUMDUPACK) newest packets known to have arrived. */
  #first = -1;
  #second = -1;
  #third = -1;

  get size(): number {
    return this.#packets.length;
  }

  add(index: number): void {
    this.#packets.push(index);
  }

  clear(): void {
    this.#packets.length = 0;
  }

  /** `runs` is an Ack Vector, newest first. */
  onAckVector(runs: readonly Run[]): FlightChange {
    const lostBelow = this.#noteReceived(runs);
    const packets = this.#packets;
    const newest = runs[0]?.high ?? -1;
    const change = { acknowledged: 0, congested: -1 };
    let position = runs.length - 1;
    let kept = 0;
    let read = 0;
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
    // Unlike splice, shift takes no longer for a wide window.
    for (let i = 1; i <= kept; i++) packets[read - i] = packets[kept - i] as number;
    for (let i = kept; i < read; i++) packets.shift();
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
