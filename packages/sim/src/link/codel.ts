import type { Micros } from "@weir/dccp";
import { MILLISECOND } from "../virtual-time.ts";

const TARGET: Micros = 5 * MILLISECOND;
const INTERVAL: Micros = 100 * MILLISECOND;
const MAX_PACKET_BITS = 8 * 1500;

/** What CoDel needs of a queue that is not empty. */
export interface ManagedQueue {
  headEnteredAt(): Micros;
  bitsBehindHead(): number;
  dropHead(now: Micros): void;
}

/** CoDel (RFC 8289 §5): drops from the head, ever faster, while the wait stays above its target. */
export class CoDel {
  readonly #queue: ManagedQueue;
  /** When the wait will have been above the target for an interval. */
  #firstAboveTime: Micros | undefined;
  #dropping = false;
  #dropNext: Micros = -Infinity;
  #count = 0;
  #lastCount = 0;

  constructor(queue: ManagedQueue) {
    this.#queue = queue;
  }

  /** The link is about to take the head. This never drops the last packet, so one is left to take. */
  onDequeue(now: Micros): void {
    if (!this.#mayDrop(now)) this.#dropping = false;
    else if (!this.#dropping) this.#startDropping(now);
    else {
      while (this.#dropping && now >= this.#dropNext) {
        this.#queue.dropHead(now);
        this.#count++;
        this.#dropping = this.#mayDrop(now);
        if (this.#dropping) this.#dropNext += INTERVAL / Math.sqrt(this.#count);
      }
    }
  }

  #startDropping(now: Micros): void {
    this.#queue.dropHead(now);
    // The new head is sent whatever its wait, but a short one restarts the interval.
    this.#mayDrop(now);
    this.#dropping = true;
    // The rate that lately controlled the queue is a good place to start.
    const lastDrops = this.#count - this.#lastCount;
    this.#count = lastDrops > 1 && now - this.#dropNext < 16 * INTERVAL ? lastDrops : 1;
    this.#lastCount = this.#count;
    this.#dropNext = now + INTERVAL / Math.sqrt(this.#count);
  }

  #mayDrop(now: Micros): boolean {
    if (now - this.#queue.headEnteredAt() < TARGET || this.#queue.bitsBehindHead() <= MAX_PACKET_BITS) {
      this.#firstAboveTime = undefined;
      return false;
    }
    this.#firstAboveTime ??= now + INTERVAL;
    return now >= this.#firstAboveTime;
  }
}
