import type { Micros } from "@weir/dccp";
import { MILLISECOND } from "../virtual-time.ts";

const SAMPLES_PER_ROUND = 8;
const CAUTIOUS_ROUNDS = 5;

/** HyStart++ (RFC 9406): slow start turns cautious when the RTT rises, and ends if it stays up. */
export class HyStart {
  #roundEndsAfter: Micros = 0;
  #samples = 0;
  #roundRtt: Micros = Infinity;
  #lastRoundRtt: Micros = Infinity;
  /** The RTT that made it cautious. */
  #baseline: Micros | undefined;
  #cautiousRounds = 0;

  /** The window's growth for each byte acknowledged. */
  get gain(): number {
    return this.#baseline === undefined ? 1 : 1 / 4;
  }

  /** Returns whether slow start is over. */
  onAcked(sentAt: Micros, rtt: Micros, now: Micros): boolean {
    this.#roundRtt = Math.min(this.#roundRtt, rtt);
    if (++this.#samples >= SAMPLES_PER_ROUND) {
      const rise = Math.min(16 * MILLISECOND, Math.max(4 * MILLISECOND, this.#lastRoundRtt / 8));
      if (this.#baseline === undefined) {
        if (this.#roundRtt >= this.#lastRoundRtt + rise) this.#baseline = this.#roundRtt;
      } else if (this.#roundRtt < this.#baseline) {
        this.#baseline = undefined;
        this.#cautiousRounds = 0;
      }
    }
    if (sentAt < this.#roundEndsAfter) return false;
    this.#roundEndsAfter = now;
    this.#lastRoundRtt = this.#roundRtt;
    this.#roundRtt = Infinity;
    this.#samples = 0;
    return this.#baseline !== undefined && ++this.#cautiousRounds >= CAUTIOUS_ROUNDS;
  }
}
