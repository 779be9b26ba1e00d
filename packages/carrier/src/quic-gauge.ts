/** Bytes around a datagram in the shortest QUIC packet. Real packets have more, so the estimate errs low. */
const LEAST_OVERHEAD = 21;
/** Milliseconds between samples, while nothing is amiss and otherwise. */
const CALM_INTERVAL_MS = 100;
const ALERT_INTERVAL_MS = 10;
/** How long a loss or a queue keeps the gauge alert. */
const ALERT_FOR_MS = 1000;

export interface QuicCounters {
  readonly bytesSent: number;
  readonly packetsSent: number;
  readonly packetsLost: number;
}

/** Infers the length of a queue that the engine hides: what was offered, less what has left. */
export class QuicGauge {
  #waiting = 0;
  #offered = 0;
  /** What had been offered when the outstanding sample was asked for. */
  #offeredBeforeSample: number | undefined;
  #departed = 0;
  #lost = 0;
  #sampleAt = 0;
  #alertUntil = 0;

  /** What the last sample found, and what has since been queued behind it. */
  get bytes(): number {
    return this.#waiting > 0 ? this.#waiting + this.#offered : 0;
  }

  offer(bytes: number): void {
    this.#offered += bytes;
  }

  /** Whether to ask the engine for its counters now. The answer goes to `onSample`. */
  beginSample(now: number): boolean {
    if (now < this.#sampleAt || this.#offeredBeforeSample !== undefined) return false;
    if (this.#waiting + this.#offered === 0) return false;
    this.#offeredBeforeSample = this.#offered;
    return true;
  }

  onSample(counters: QuicCounters, now: number): void {
    const offered = this.#offeredBeforeSample ?? 0;
    const departed = counters.bytesSent - LEAST_OVERHEAD * counters.packetsSent;
    this.#waiting = Math.max(0, this.#waiting + offered - (departed - this.#departed));
    // A new connection's window is at its smallest, so the first sample raises the alert too.
    if (this.#waiting > 0 || counters.packetsLost > this.#lost || this.#departed === 0) {
      this.#alertUntil = now + ALERT_FOR_MS;
    }
    this.#offered -= offered;
    this.#offeredBeforeSample = undefined;
    this.#departed = departed;
    this.#lost = counters.packetsLost;
    this.#sampleAt = now + (now < this.#alertUntil ? ALERT_INTERVAL_MS : CALM_INTERVAL_MS);
  }
}
