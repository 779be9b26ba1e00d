import type { Micros } from "@weir/dccp";
import { HyStart } from "../carrier/hystart.ts";
import { SECOND } from "../virtual-time.ts";
import type { CongestionWindow, WindowRule } from "./window-rule.ts";

const BETA = 0.7;
/** Segments per second cubed. */
const C = 0.4;
const RENO_FRIENDLY_GAIN = (3 * (1 - BETA)) / (1 + BETA);

/** CUBIC as RFC 9438 has it, in segments. The QUIC model's has quiche's undo and PRR, which TCP here lacks. */
export class CubicRule implements WindowRule {
  readonly #hyStart = new HyStart();
  /** W_max: where the curve levels off. */
  #plateau = 0;
  /** When the curve reaches the plateau. Unset until congestion avoidance begins. */
  #plateauAt: Micros | undefined;
  /** cwnd_prior. */
  #beforeReduction = 0;
  /** W_est: the window that Reno would have. */
  #renoWindow = 0;

  grow(window: CongestionWindow, sentAt: Micros, smoothedRtt: Micros, now: Micros): void {
    if (window.size >= window.threshold) window.size = this.#avoidCongestion(window.size, smoothedRtt, now);
    // RFC 9406 §4.2: HyStart++ is for the first slow start only.
    else if (window.threshold < Infinity) window.size++;
    else if (this.#hyStart.onAcked(sentAt, now - sentAt, now)) window.threshold = window.size;
    else window.size += this.#hyStart.gain;
  }

  reduce(inUse: number): number {
    // §4.7: a flow that fell short of its last plateau makes room for a newcomer.
    this.#plateau = inUse < this.#plateau ? (inUse * (1 + BETA)) / 2 : inUse;
    this.#plateauAt = undefined;
    this.#beforeReduction = inUse;
    return inUse * BETA;
  }

  /** §4.8: the next curve starts level, wherever slow start ends. */
  onRestart(): void {
    this.#plateau = 0;
    this.#plateauAt = undefined;
  }

  #avoidCongestion(size: number, rtt: Micros, now: Micros): number {
    if (this.#plateauAt === undefined) {
      this.#plateau = Math.max(this.#plateau, size);
      this.#plateauAt = now + Math.cbrt((this.#plateau - size) / C) * SECOND;
      this.#renoWindow = size;
    }
    // §4.3: never slower than Reno.
    this.#renoWindow += (this.#renoWindow < this.#beforeReduction ? RENO_FRIENDLY_GAIN : 1) / size;
    if (this.#curve(now - this.#plateauAt) < this.#renoWindow) return Math.max(size, this.#renoWindow);
    // §4.4 and §4.5: aim for where the curve will be in one RTT.
    const target = Math.min(1.5 * size, Math.max(size, this.#curve(now + rtt - this.#plateauAt)));
    return size + (target - size) / size;
  }

  /** §4.2. */
  #curve(sincePlateau: Micros): number {
    return this.#plateau + C * (sincePlateau / SECOND) ** 3;
  }
}
