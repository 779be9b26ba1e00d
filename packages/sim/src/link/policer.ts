import type { Micros } from "@weir/dccp";

/** A token bucket that starts full. It delays nothing: a packet passes at once or not at all. */
export class Policer {
  readonly #mbps: number;
  readonly #burstBits: number;
  #tokenBits: number;
  #filledAt: Micros;

  constructor(mbps: number, burstBytes: number, now: Micros) {
    this.#mbps = mbps;
    this.#tokenBits = this.#burstBits = 8 * burstBytes;
    this.#filledAt = now;
  }

  admit(bits: number, now: Micros): boolean {
    // A Mbit/s is a bit per microsecond.
    this.#tokenBits = Math.min(this.#burstBits, this.#tokenBits + (now - this.#filledAt) * this.#mbps);
    this.#filledAt = now;
    if (bits > this.#tokenBits) return false;
    this.#tokenBits -= bits;
    return true;
  }
}
