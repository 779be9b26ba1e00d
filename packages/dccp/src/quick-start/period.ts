import type { Micros } from "../units.ts";

/** How a Quick-Start period ended without congestion. */
export type QuickStartOutcome = "validated" | "silent" | "unused";

/** Quick-Start Mode and the Validation Phase after it (RFC 5634 §2.3.1, §2.3.2). */
export class QuickStartPeriod {
  phase: "mode" | "validation" = "mode";
  deadline: Micros;
  readonly #rtt: Micros;
  readonly #validationTime: Micros;
  /** The Quick-Start Packets. */
  #first = Number.POSITIVE_INFINITY;
  #last = Number.NEGATIVE_INFINITY;
  #heard = false;

  /** The Mode's round trip counts from its first packet, or from `latestStart` if that is sooner. */
  constructor(rtt: Micros, validationTime: Micros, latestStart: Micros) {
    this.deadline = latestStart + rtt;
    this.#rtt = rtt;
    this.#validationTime = validationTime;
  }

  get used(): boolean {
    return this.#last >= this.#first;
  }

  onSend(index: number, now: Micros): void {
    if (this.phase !== "mode") return;
    this.deadline = Math.min(this.deadline, now + this.#rtt);
    this.#first = Math.min(this.#first, index);
    this.#last = index;
  }

  onFeedback(ack: number, now: Micros): QuickStartOutcome | undefined {
    if (ack < this.#first) return undefined;
    this.#heard = true;
    if (this.phase === "mode") this.#validate(now);
    return ack >= this.#last ? "validated" : undefined;
  }

  onDeadline(): QuickStartOutcome | undefined {
    if (this.phase === "validation") return this.#heard ? "validated" : "silent";
    if (!this.used) return "unused";
    this.#validate(this.deadline);
    return undefined;
  }

  #validate(from: Micros): void {
    this.phase = "validation";
    this.deadline = from + this.#validationTime;
  }
}
