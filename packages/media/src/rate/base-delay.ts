import type { Micros } from "@weir/dccp";
import { WindowedMin } from "../windowed-min.ts";

/** Long enough to have seen the queue empty; short enough that clocks 170 ppm apart drift by 5 ms. */
const SPAN: Micros = 30_000_000;
/** Two falls within this are a slope. One alone may be a shorter route, or a smaller packet. */
const SLOPE_SPAN: Micros = 400_000;
/** A flow that meets a queue this soon may have come upon one, and taken some of it for the path. */
const OPENING: Micros = 1_500_000;

/** The one-way delay with no queue: the least of the recent past, as in LEDBAT. */
export class BaseDelay {
  value: Micros = Infinity;
  /** A queue is leaving that stood before we came, and so passed for part of the path. */
  isFalling = false;
  readonly #least = new WindowedMin(SPAN, 6);
  /** Its value at the last fall, and the times of that and of the one before. */
  #mark: Micros = -Infinity;
  #fellAt: Micros = -Infinity;
  #fellBeforeAt: Micros = -Infinity;
  #openedAt: Micros = Infinity;
  #isInDoubt = false;

  /** Less than `step` is no fall. */
  update(delay: Micros, step: Micros, now: Micros): void {
    this.value = this.#least.add(delay, now);
    if (this.value < this.#mark - step) [this.#fellBeforeAt, this.#fellAt] = [this.#fellAt, now];
    if (this.value > this.#mark || this.#fellAt === now) this.#mark = this.value;
    this.isFalling = now - this.#fellBeforeAt < SLOPE_SPAN;
  }

  /** After `update`. As an opening's queue goes, the base counts as falling for a moment, which shows whether it does. */
  followQueue(isStanding: boolean, now: Micros): void {
    this.#openedAt = Math.min(this.#openedAt, now);
    if (isStanding) this.#isInDoubt ||= now - this.#openedAt < OPENING;
    else if (this.#isInDoubt) {
      this.#isInDoubt = false;
      this.#fellAt = this.#fellBeforeAt = now;
      this.isFalling = true;
    }
  }

  forget(): void {
    this.#least.forget();
  }
}
