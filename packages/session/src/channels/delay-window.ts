import type { Micros } from "@weir/dccp";
import { ACK_DELAY } from "./arrivals.ts";

/** Bytes. */
const INITIAL_WINDOW = 16_384;
const LEAST_WINDOW = 2400;
const STEP = 1200;
const TARGET_QUEUE: Micros = 30_000;
const ROUNDS_BEFORE_REBASE = 3;

/**
 * A bound on bytes in flight that keeps queues short. Congestion control alone fills the
 * bottleneck's buffer, and the carrier's, before it sees a loss; fresh state would wait behind both.
 */
export class DelayWindow {
  bytes = INITIAL_WINDOW;
  #baseRtt: Micros = Infinity;
  /** The least of a round, which jitter does not raise and a standing queue does. */
  #roundRtt: Micros = Infinity;
  #roundPeak = 0;
  #roundEndsAt: Micros = 0;
  #roundsAtLeast = 0;

  onSent(inFlight: number): void {
    this.#roundPeak = Math.max(this.#roundPeak, inFlight);
  }

  onRtt(rtt: Micros, now: Micros): void {
    this.#baseRtt = Math.min(this.#baseRtt, rtt);
    this.#roundRtt = Math.min(this.#roundRtt, rtt);
    if (now < this.#roundEndsAt) return;
    const queue = this.#roundRtt - this.#baseRtt;
    if (queue > TARGET_QUEUE) this.#shrink();
    else {
      this.#roundsAtLeast = 0;
      if (2 * this.#roundPeak >= this.bytes) this.bytes += queue < TARGET_QUEUE / 3 ? this.bytes / 4 : STEP;
    }
    this.#roundEndsAt = now + Math.max(rtt, ACK_DELAY);
    this.#roundRtt = Infinity;
    this.#roundPeak = 0;
  }

  #shrink(): void {
    const share = Math.min(0.85, Math.max(0.5, (this.#baseRtt + TARGET_QUEUE) / this.#roundRtt));
    this.bytes = Math.max(LEAST_WINDOW, share * Math.min(this.bytes, this.#roundPeak));
    // A delay that our backing off does not cure is a longer path, or another flow's queue.
    if (this.bytes === LEAST_WINDOW && ++this.#roundsAtLeast >= ROUNDS_BEFORE_REBASE) {
      this.#baseRtt = this.#roundRtt;
    }
  }
}
