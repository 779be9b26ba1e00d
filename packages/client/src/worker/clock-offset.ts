import type { Micros } from "@weir/dccp";

const WINDOW: Micros = 1_000_000;
/** Readings that stay this late for this long mean that the device paused. After a stall of ours, they catch up. */
const STEP: Micros = 50_000;
const STEP_PROOF: Micros = 100_000;

/**
 * Relates a device's clock to ours, from readings that reach us after a varying wait.
 * The one that waited least is the truest. Old ones are forgotten, since clocks drift and jump.
 */
export class ClockOffset {
  #least: Micros = Infinity;
  #leastBefore: Micros = Infinity;
  #windowStart: Micros = -Infinity;
  #lateSince: Micros = Infinity;
  readonly #step: Micros;

  /** `step` is how late readings must stay to count as a pause; `Infinity` for a clock that never pauses. */
  constructor(step: Micros = STEP) {
    this.#step = step;
  }

  /** Add this to the device's time to get ours. Infinite before the first reading. */
  get value(): Micros {
    return Math.min(this.#least, this.#leastBefore);
  }

  observe(deviceTime: Micros, now: Micros): void {
    const late = now - deviceTime > this.value + this.#step;
    this.#lateSince = late ? Math.min(this.#lateSince, now) : Infinity;
    const age = now - this.#windowStart;
    const stepped = now - this.#lateSince >= STEP_PROOF;
    if (age >= WINDOW || stepped) {
      this.#leastBefore = age < 2 * WINDOW && !stepped ? this.#least : Infinity;
      this.#least = Infinity;
      this.#windowStart = now;
    }
    this.#least = Math.min(this.#least, now - deviceTime);
  }
}
