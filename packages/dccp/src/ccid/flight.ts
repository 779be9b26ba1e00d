import { NDUPACK } from "../tfrc/loss-detector.ts";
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
  /** The NUMDUPACK newest packets known to have arrived, descending. */
  #newestReceived: number[] = [];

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
    packets.splice(kept, read - kept);
    return change;
  }

  /** Gives the index below which a missing packet is lost. */
  #noteReceived(runs: readonly Run[]): number {
    const received = this.#newestReceived;
    let taken = 0;
    for (const { low, high, state } of runs) {
      if (state > AckState.Marked) continue;
      for (let index = high; index >= low && taken < NDUPACK; index--, taken++) {
        if (!received.includes(index)) received.push(index);
      }
    }
    this.#newestReceived = received.sort((a, b) => b - a).slice(0, NDUPACK);
    return this.#newestReceived[NDUPACK - 1] ?? -1;
  }
}
