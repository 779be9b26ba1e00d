import type { BytesPerSecond, Micros } from "@weir/dccp";

/** A leaky bucket that may run into debt by one packet. */
export class VideoPacer {
  readyAt: Micros = -Infinity;
  /** When the bytes sent so far are paid for. */
  #paidAt: Micros = -Infinity;

  /** Up to `burst` of idle time counts towards the payment. Once in debt, it saves up for `lump` more. */
  onSent(bytes: number, rate: BytesPerSecond, now: Micros, burst: Micros, lump: Micros = 0): void {
    // A large packet at a low rate must not put off the next for long.
    this.#paidAt = Math.min(now + 500_000, Math.max(this.#paidAt, now - burst) + (bytes * 1e6) / rate);
    this.readyAt = this.#paidAt > now ? this.#paidAt + lump : this.#paidAt;
  }
}
