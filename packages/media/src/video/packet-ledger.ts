import type { Micros } from "@weir/dccp";
import type { PathSample } from "../rate/path-sample.ts";
import { unwrap16 } from "../wire/integers.ts";
import type { ArrivalReport } from "../wire/report.ts";
import type { SentFragment } from "./outgoing-frame.ts";

/** Packets in flight at most: 20 Mbit/s over a 900 ms loop. */
const SLOTS = 2048;
/** Packets sent within this of each other show how fast the link is. */
const TRAIN_GAP: Micros = 4_000;
const MAX_REORDER_WAIT: Micros = 60_000;

const IN_FLIGHT = 0;
const ARRIVED = 1;
const LOST = 2;

/** Hears of each packet once, in the order sent. `delay` is as in `PathSample`; a lost packet has none. */
type Observer = (sentAt: Micros, size: number, delay: Micros | undefined) => void;

/** The sender's record of video packets, settled against the receiver's reports. */
export class PacketLedger {
  bytesInFlight = 0;
  readonly #sentAt = new Float64Array(SLOTS);
  readonly #sizes = new Uint16Array(SLOTS);
  readonly #delays = new Int32Array(SLOTS);
  readonly #states = new Uint8Array(SLOTS);
  readonly #contents: (SentFragment | undefined)[] = new Array(SLOTS);
  /** Every packet before this is settled. */
  #oldest = 0;
  #next = 0;
  /** Receiver's clock less ours, modulo 2^32, from the first packet reported. */
  #clockOffset: number | undefined;
  /** How long a gap may stand before it is a loss. Zero until the path is seen to reorder. */
  #reorderWait: Micros = 0;

  readonly #observe: Observer;

  constructor(observe: Observer = () => {}) {
    this.#observe = observe;
  }

  get full(): boolean {
    return this.#next - this.#oldest >= SLOTS;
  }

  /** When the oldest packet still in flight left; `Infinity` if there is none. */
  get waitingSince(): Micros {
    return this.#oldest < this.#next ? (this.#sentAt[this.#oldest % SLOTS] as Micros) : Infinity;
  }

  /** Returns the packet's sequence number. Padding has no content. */
  onSent(size: number, now: Micros, content?: SentFragment): number {
    const slot = this.#next % SLOTS;
    this.#sentAt[slot] = now;
    this.#sizes[slot] = size;
    this.#states[slot] = IN_FLIGHT;
    this.#contents[slot] = content;
    this.bytesInFlight += size;
    return this.#next++;
  }

  /** Nothing if the report tells of no new arrival. */
  onReport(report: ArrivalReport, now: Micros): PathSample | undefined {
    const newest = unwrap16(report.newest, this.#next);
    if (newest >= this.#next) return undefined;
    const sample = {
      arrived: 0,
      arrivedBytes: 0,
      lost: 0,
      leastDelay: Infinity,
      lastArrival: -Infinity,
      trainBytes: 0,
      trainTime: 0,
      rtt: 0,
    };
    const first = Math.max(0, newest - report.ages.length + 1, this.#next - SLOTS);
    /** How long ago the first of the packets after this one came. */
    let overtakenFor: Micros = 0;

    for (let sequence = newest; sequence >= first; sequence--) {
      const slot = sequence % SLOTS;
      const age = report.ages[newest - sequence];
      const state = this.#states[slot];
      if (age === undefined) {
        if (state === IN_FLIGHT && overtakenFor >= this.#reorderWait) {
          this.#settle(slot, LOST);
          sample.lost++;
        }
        continue;
      }
      if (state === LOST && overtakenFor > age) {
        this.#reorderWait = Math.min(
          MAX_REORDER_WAIT,
          Math.max(this.#reorderWait, 1.25 * (overtakenFor - age)),
        );
        this.#states[slot] = ARRIVED;
        sample.lost--;
      }
      overtakenFor = Math.max(overtakenFor, age);
      if (state !== IN_FLIGHT) continue;

      const sentAt = this.#sentAt[slot] as Micros;
      const offset = report.time - age - Math.floor(sentAt);
      this.#clockOffset ??= offset;
      const delay = (offset - this.#clockOffset) | 0;
      this.#delays[slot] = delay;
      if (sample.arrived++ === 0) sample.rtt = Math.max(0, now - sentAt - age);
      sample.arrivedBytes += this.#sizes[slot] as number;
      sample.leastDelay = Math.min(sample.leastDelay, delay);
      sample.lastArrival = Math.max(sample.lastArrival, sentAt + delay);
      const ageBefore = report.ages[newest - sequence + 1];
      if (ageBefore !== undefined && sentAt - (this.#sentAt[(sequence - 1) % SLOTS] as Micros) < TRAIN_GAP) {
        sample.trainBytes += this.#sizes[slot] as number;
        sample.trainTime += Math.max(0, ageBefore - age);
      }
      this.#settle(slot, ARRIVED);
    }
    // No report will speak of these again. They may have come, so they count for repair but not as loss.
    this.#settleBefore(first);
    this.#reorderWait *= 0.999;
    return sample.arrived > 0 ? sample : undefined;
  }

  /** Gives up every packet in flight, and starts counting again for a new connection. */
  reset(): void {
    this.#settleBefore(this.#next);
    this.#oldest = this.#next = 0;
  }

  #settleBefore(sequence: number): void {
    for (; this.#oldest < this.#next; this.#oldest++) {
      const slot = this.#oldest % SLOTS;
      const state = this.#states[slot];
      if (state !== IN_FLIGHT) {
        const delay = state === ARRIVED ? this.#delays[slot] : undefined;
        this.#observe(this.#sentAt[slot] as Micros, this.#sizes[slot] as number, delay);
      } else if (this.#oldest >= sequence) break;
      else this.#settle(slot, LOST);
    }
  }

  #settle(slot: number, state: typeof ARRIVED | typeof LOST): void {
    this.#states[slot] = state;
    this.bytesInFlight -= this.#sizes[slot] as number;
    for (let sent = this.#contents[slot]; sent; sent = sent.next) {
      if (state === ARRIVED) sent.frame.onArrived();
      else sent.frame.onLost(sent.index);
    }
    this.#contents[slot] = undefined;
  }
}
