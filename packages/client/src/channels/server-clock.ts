import { ClockOffset } from "../worker/clock-offset.ts";

/** Corrections change the clock's speed by at most this share, so that motion stays smooth. */
const SLEW = 0.05;
/** Milliseconds. A larger error, as after sleep or on another server, is corrected at once. */
const STEP = 250;

/** The server's time, from reports that take a varying time to get here. All in milliseconds. */
export class ServerClock {
  readonly #localNow: () => number;
  readonly #reports = new ClockOffset(Infinity);
  #offset = 0;
  #slewedAt = 0;

  constructor(localNow: () => number) {
    this.#localNow = localNow;
  }

  observe(serverTime: number): void {
    this.now();
    this.#reports.observe(serverTime * 1000, this.#localNow() * 1000);
  }

  now(): number {
    const local = this.#localNow();
    const error = -this.#reports.value / 1000 - this.#offset;
    const most = Math.abs(error) > STEP ? Infinity : SLEW * (local - this.#slewedAt);
    if (Number.isFinite(error)) this.#offset += Math.max(-most, Math.min(most, error));
    this.#slewedAt = local;
    return local + this.#offset;
  }
}
