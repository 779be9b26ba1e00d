import type { Micros } from "@weir/dccp";

const WINDOW: Micros = 1_000_000;

/**
 * Relates a device's clock to ours, from readings that reach us after a varying wait.
 * The one that waited least is the truest. Old ones are forgotten, since clocks drift and jump.
 */
export class ClockOffset {
  #least: Micros = Infinity;
  #leastBefore: Micros = Infinity;
  #windowStart: Micros = -Infinity;

  /** Add this to the device's time to get ours. Infinite before the first reading. */
  get value(): Micros {
    return Math.min(this.#least, this.#leastBefore);
  }

  observe(deviceTime: Micros, now: Micros): void {
    const age = now - this.#windowStart;
    if (age >= WINDOW) {
      this.#leastBefore = age < 2 * WINDOW ? this.#least : Infinity;
      this.#least = Infinity;
      this.#windowStart = now;
    }
    this.#least = Math.min(this.#least, now - deviceTime);
  }
}
