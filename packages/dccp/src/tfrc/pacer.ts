import type { BytesPerSecond, Micros } from "../units.ts";

/** Spaces packets by their size, with bounded credit for unused time (RFC 5348 §4.6, §8.3). */
export class TfrcPacer {
  readyAt: Micros = Number.NEGATIVE_INFINITY;
  #bytesPerMicro = 0;
  /** Negative while the last packet is still being paid for. */
  #credit = 0;
  #maxCredit = 0;
  /** Nothing accrues before the first packet. */
  #creditAt: Micros = Number.POSITIVE_INFINITY;
  #early: Micros = 0;

  /** A burst holds at most `burst` worth of packets, and a packet may leave `early` before its time. */
  configure(rate: BytesPerSecond, segmentSize: number, burst: Micros, early: Micros, now: Micros): void {
    this.#accrue(now);
    this.#bytesPerMicro = rate / 1e6;
    this.#maxCredit = Math.max(0, this.#bytesPerMicro * (burst - early) - segmentSize);
    this.#credit = Math.min(this.#credit, this.#maxCredit);
    this.#early = early;
    this.#schedule(now);
  }

  onSend(size: number, now: Micros): void {
    this.#accrue(now);
    this.#creditAt = now;
    this.#credit -= size;
    this.#schedule(now);
  }

  #accrue(now: Micros): void {
    if (this.#creditAt === Number.POSITIVE_INFINITY) return;
    this.#credit = Math.min(this.#credit + (now - this.#creditAt) * this.#bytesPerMicro, this.#maxCredit);
    this.#creditAt = now;
  }

  #schedule(now: Micros): void {
    const wait = -this.#credit / this.#bytesPerMicro - this.#early;
    this.readyAt = wait > 0 ? now + wait : now;
  }
}
