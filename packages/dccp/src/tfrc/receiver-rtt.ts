import type { Micros } from "../units.ts";

/** RFC 6323 §3.2.1: the RTT is too large to state. */
export const RTT_TOO_LARGE = 0xffffff;
/** RFC 6323 §3.4. */
const INITIAL_RTT: Micros = 500e3;
const MAX_RTT: Micros = 64e6;
export const COUNTS_PER_RTT = 4;

/** The receiver's RTT, from the sender's estimate (RFC 6323) or its window counter (RFC 4342 §8.1). */
export class ReceiverRtt {
  value: Micros = INITIAL_RTT;
  measured = false;
  /** The window counter of the newest data packet, not reduced modulo 16. */
  counter = 0;
  #noNumberSince: Micros | undefined;
  /** T(I) for the latest few counters, oldest first. */
  readonly #firstArrivals: { counter: number; time: Micros }[] = [];

  onEstimate(estimate: number, now: Micros): void {
    if (estimate > 0 && estimate < RTT_TOO_LARGE) {
      this.#noNumberSince = undefined;
      this.#addSample(estimate);
      return;
    }
    this.#noNumberSince ??= now;
    if (now - this.#noNumberSince <= this.value) return;
    this.value = Math.min(2 * this.value, MAX_RTT);
    this.#noNumberSince = now;
  }

  /** For each data packet that is the newest so far. It gives a sample only if `measure` is set. */
  onCounter(ccval: number, measure: boolean, now: Micros): void {
    const step = (ccval - this.counter) & 15;
    this.counter += step;
    const arrivals = this.#firstArrivals;
    if (!measure || (step === 0 && arrivals.length > 0)) return;
    const base = arrivals.find(({ counter }) => this.counter - counter <= COUNTS_PER_RTT);
    const distance = base ? this.counter - base.counter : 0;
    if (base && distance >= 2) this.#addSample(((now - base.time) * COUNTS_PER_RTT) / distance);
    if (arrivals.push({ counter: this.counter, time: now }) > COUNTS_PER_RTT) arrivals.shift();
  }

  #addSample(sample: Micros): void {
    const bounded = Math.min(Math.max(sample, 1), MAX_RTT);
    this.value = this.measured ? this.value + 0.1 * (bounded - this.value) : bounded;
    this.measured = true;
  }
}
