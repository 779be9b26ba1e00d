import type { Micros } from "@weir/dccp";
import { unwrap16 } from "../wire/integers.ts";
import { type ArrivalReport, MAX_REPORTED } from "../wire/report.ts";

const SLOTS = 128;
/** Each packet appears in this many reports, so that losing a few of them loses nothing. */
const REPEATS = 4;

/** The receiver's record of when the latest video packets came. */
export class ArrivalLog {
  /** Packets since the last report. */
  unreported = 0;
  readonly #arrivals = new Float64Array(SLOTS).fill(Number.NaN);
  /** The newest packet at each of the last few reports, oldest first. */
  readonly #reportedUpTo: number[] = new Array(REPEATS).fill(-1);
  #newest = -1;

  /** Returns whether the packet showed a gap before it. */
  onPacket(wireSequence: number, now: Micros): boolean {
    const sequence = unwrap16(wireSequence, this.#newest);
    if (sequence < 0 || sequence <= this.#newest - SLOTS) return false;
    const gap = sequence > this.#newest + 1;
    for (let cleared = Math.max(this.#newest + 1, sequence - SLOTS); cleared <= sequence; cleared++) {
      this.#arrivals[cleared % SLOTS] = Number.NaN;
    }
    this.#newest = Math.max(this.#newest, sequence);
    if (Number.isNaN(this.#arrivals[sequence % SLOTS])) this.#arrivals[sequence % SLOTS] = now;
    this.unreported++;
    return gap;
  }

  report(now: Micros): ArrivalReport | undefined {
    const newest = this.#newest;
    if (newest < 0) return undefined;
    const from = Math.max((this.#reportedUpTo[0] as number) + 1, newest - MAX_REPORTED + 1);
    const ages: (Micros | undefined)[] = [];
    for (let sequence = newest; sequence >= Math.min(from, newest); sequence--) {
      const arrival = this.#arrivals[sequence % SLOTS] as Micros;
      ages.push(Number.isNaN(arrival) ? undefined : now - arrival);
    }
    if (this.unreported > 0) {
      this.#reportedUpTo.shift();
      this.#reportedUpTo.push(newest);
    }
    this.unreported = 0;
    return { newest: newest & 0xffff, time: now, ages };
  }
}
