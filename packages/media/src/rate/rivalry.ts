import type { Micros } from "@weir/dccp";
import type { PathEstimate } from "./path-estimate.ts";

/** Cuts that fail to shrink the queue, before it counts as somebody else's. */
const ENOUGH_EVIDENCE = 2.5;
/** One such cut is forgotten in this time. */
const EVIDENCE_LIFE: Micros = 6_000_000;
const TEST_PERIOD: Micros = 7_000_000;
/** How long the queue must stay empty, or stop falling, to settle a test. */
const TEST_LENGTH: Micros = 1_500_000;
/** An encoder's reaction and a report's wait. With a round trip, it is how long a cut takes to show. */
export const REACTION: Micros = 250_000;

/**
 * Whether a loss-based flow shares the bottleneck. Backing off from its queue would only starve us.
 *
 * A queue of our own making would keep that belief alive, so it is tested: we send less for a moment, and a
 * rival shows itself by filling the queue again. Tests keep time with the clock, so that the flows of one
 * server make theirs together and do not take each other for rivals.
 */
export class Rivalry {
  present = false;
  #evidence = 0;
  #evidenceAt: Micros = 0;
  /** The shortest queue so far, and when it last fell by much. */
  #test: { readonly at: Micros; low: Micros; mark: Micros; fellAt: Micros } | undefined;
  #nextTestAt: Micros = 0;

  get testing(): boolean {
    return this.#test !== undefined;
  }

  /** A cut of ours left the queue as long as it was. */
  onFutileCut(now: Micros): void {
    this.#evidence = Math.max(0, this.#evidence - (now - this.#evidenceAt) / EVIDENCE_LIFE) + 1;
    this.#evidenceAt = now;
    if (this.#evidence >= ENOUGH_EVIDENCE) this.#confirm(now);
  }

  /** While `present`. */
  onReport({ queueDelay, tolerance, rtt }: PathEstimate, now: Micros): void {
    const test = this.#test;
    if (!test) {
      if (now >= this.#nextTestAt) this.#test = { at: now, low: Infinity, mark: Infinity, fellAt: now };
      return;
    }
    if (now - test.at < rtt + REACTION) return;
    test.low = Math.min(test.low, queueDelay);
    if (queueDelay < test.mark - tolerance) Object.assign(test, { mark: queueDelay, fellAt: now });
    const standing = queueDelay > 1.2 * tolerance;
    const still = now - test.fellAt > TEST_LENGTH;
    if (standing && (still || queueDelay > test.low + tolerance)) this.#confirm(now);
    else if (still) this.forget(now, ENOUGH_EVIDENCE - 0.5);
  }

  /** With `evidence` left over, a rival that was only resting is soon recognised again. */
  forget(now: Micros, evidence = 0): void {
    this.present = false;
    this.#test = undefined;
    this.#evidence = evidence;
    this.#evidenceAt = now;
  }

  #confirm(now: Micros): void {
    this.present = true;
    this.#test = undefined;
    this.#nextTestAt = Math.ceil(now / TEST_PERIOD + 0.15) * TEST_PERIOD;
  }
}
