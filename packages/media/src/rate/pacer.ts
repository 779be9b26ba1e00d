import type { BytesPerSecond, Micros } from "@weir/dccp";

/** An ordinary frame leaves in one go; a keyframe is spread out. */
const BURST: Micros = 30_000;

/** A leaky bucket that may run into debt by one packet. */
export class Pacer {
  /** When the bytes sent so far are paid for. */
  readyAt: Micros = -Infinity;

  onSent(bytes: number, rate: BytesPerSecond, now: Micros): void {
    this.readyAt = Math.max(this.readyAt, now - BURST) + (bytes * 1e6) / rate;
  }
}
