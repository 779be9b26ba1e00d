import type { Micros } from "@weir/dccp";

/** Allows `perSecond` units on average, and `burst` at once. */
export class TokenBucket {
  readonly #perSecond: number;
  readonly #burst: number;
  #tokens: number;
  #filledAt: Micros = -Infinity;

  constructor(perSecond: number, burst: number = perSecond) {
    this.#perSecond = perSecond;
    this.#burst = burst;
    this.#tokens = burst;
  }

  take(now: Micros, amount = 1): boolean {
    const earned = ((now - this.#filledAt) * this.#perSecond) / 1e6;
    if (earned > 0) this.#tokens = Math.min(this.#burst, this.#tokens + earned);
    this.#filledAt = now;
    if (this.#tokens < amount) return false;
    this.#tokens -= amount;
    return true;
  }
}
