import type { Micros, Random } from "@weir/dccp";
import { exponential } from "../random.ts";

/** Stops of one length at random times, as when a Wi-Fi radio scans or waits for the air. */
export class Pauses {
  readonly #random: Random;
  readonly #length: Micros;
  readonly #meanGap: Micros;
  #nextStart: Micros;

  /** Given a `random` of its own, the times do not depend on the traffic. */
  constructor(random: Random, length: Micros, meanGap: Micros, now: Micros) {
    this.#random = random;
    this.#length = length;
    this.#meanGap = meanGap;
    this.#nextStart = now + exponential(random, meanGap);
  }

  /** `time`, or the end of the pause that it falls in. Pauses that ended by `time` are forgotten. */
  runningAt(time: Micros): Micros {
    while (this.#nextStart + this.#length <= time)
      this.#nextStart += this.#length + exponential(this.#random, this.#meanGap);
    return time < this.#nextStart ? time : this.#nextStart + this.#length;
  }
}
