import type { BytesPerSecond, Micros } from "@weir/dccp";

/** A leaky bucket that may run into debt by one packet. */
export class Pacer {
  /** When the bytes sent so far are paid for. */
  readyAt: Micros = -Infinity;

  /** Up to `burst` of idle time counts towards the payment. */
  onSent(bytes: number, rate: BytesPerSecond, burst: Micros, now: Micros): void {
    this.readyAt = Math.max(this.readyAt, now - burst) + (bytes * 1e6) / rate;
  }
}
