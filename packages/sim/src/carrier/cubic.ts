import type { Micros } from "@weir/dccp";
import { SECOND } from "../virtual-time.ts";
import { HyStart } from "./hystart.ts";

/** Bytes in the largest UDP payload, and the unit in which the window grows. */
export const MAX_PACKET = 1350;

const BETA = 0.7;
const C = 0.4;
const RENO_FRIENDLY_GAIN = (3 * (1 - BETA)) / (1 + BETA);

/** What a congestion event replaces, and an undo brings back. Sizes are in bytes. */
interface Epoch {
  window: number;
  readonly threshold: number;
  /** The window at which the curve levels off. */
  readonly plateau: number;
  readonly secondsToPlateau: number;
  start: Micros;
}

/**
 * CUBIC (RFC 9438) with the habits of Cloudflare's quiche: the window grows only while it
 * holds the sender back, a reduction is undone when few packets were lost, and nothing is paced.
 */
export class Cubic {
  #epoch: Epoch = {
    window: 10 * MAX_PACKET,
    threshold: Infinity,
    plateau: 0,
    secondsToPlateau: 0,
    start: -Infinity,
  };
  #before: Epoch | undefined;
  readonly #hyStart = new HyStart();
  #applicationLimited = false;
  #lostInEpoch = 0;
  #renoWindow = 0;
  #growth = 0;
  #lastActive: Micros = 0;
  /** Proportional Rate Reduction (RFC 6937). */
  #recovery = { flight: 0, delivered: 0, sent: 0, allowance: 0 };

  /** Bytes that may be sent now. */
  room(flight: number): number {
    return Math.max(0, this.#epoch.window - flight) + this.#recovery.allowance;
  }

  onSent(bytes: number, flight: number, now: Micros): void {
    // Idle time does not move the window along the curve.
    if (flight === 0) this.#epoch.start += now - this.#lastActive;
    this.#lastActive = now;
    this.#applicationLimited = flight + bytes < this.#epoch.window;
    this.#recovery.sent += bytes;
    this.#recovery.allowance = Math.max(0, this.#recovery.allowance - bytes);
  }

  /** Data is waiting for the window. */
  onBlocked(): void {
    this.#applicationLimited = false;
  }

  onAcked(bytes: number, sentAt: Micros, flight: number, rtt: Micros, minRtt: Micros, now: Micros): void {
    const epoch = this.#epoch;
    this.#lastActive = now;
    if (sentAt <= epoch.start) {
      this.#recover(bytes, flight);
      return;
    }
    if (this.#applicationLimited) return;
    if (this.#lostInEpoch < Math.max(2, Math.floor(epoch.window / MAX_PACKET / 5)) && this.undo()) return;
    if (epoch.window >= epoch.threshold) this.#growth += this.#avoidanceGrowth(bytes, minRtt, now);
    else if (!this.#hyStart.onAcked(sentAt, rtt, now)) this.#growth += bytes * this.#hyStart.gain;
    else {
      const { window } = epoch;
      this.#epoch = { window, threshold: window, plateau: window, secondsToPlateau: 0, start: sentAt };
      this.#renoWindow = window;
      return;
    }
    if (this.#growth >= MAX_PACKET) {
      this.#growth -= MAX_PACKET;
      epoch.window += MAX_PACKET;
    }
  }

  onLost(sentAt: Micros, flight: number, now: Micros): void {
    const before = this.#epoch;
    if (sentAt > before.start) {
      const window = Math.max(2 * MAX_PACKET, before.window * BETA);
      const plateau = before.window < before.plateau ? (before.window * (1 + BETA)) / 2 : before.window;
      const secondsToPlateau = Math.cbrt(Math.max(0, plateau - window) / MAX_PACKET / C);
      this.#before = before;
      this.#epoch = { window, threshold: window, plateau, secondsToPlateau, start: now };
      this.#recovery = { flight, delivered: 0, sent: 0, allowance: 0 };
      this.#renoWindow = window;
      this.#growth *= BETA;
      this.#lostInEpoch = 0;
    }
    this.#lostInEpoch++;
  }

  /** Takes back the last reduction, unless it ended slow start. Returns whether it did. */
  undo(): boolean {
    const before = this.#before;
    if (!before || before.window < before.threshold || this.#epoch.window >= before.window) return false;
    this.#epoch = { ...before };
    return true;
  }

  #recover(bytes: number, flight: number): void {
    const recovery = this.#recovery;
    const { threshold } = this.#epoch;
    recovery.delivered += bytes;
    recovery.allowance =
      flight > threshold
        ? Math.max(0, (recovery.delivered * threshold) / recovery.flight - recovery.sent)
        : Math.min(threshold - flight, Math.max(recovery.delivered - recovery.sent, bytes) + MAX_PACKET);
  }

  #avoidanceGrowth(bytes: number, minRtt: Micros, now: Micros): number {
    const { window, plateau, secondsToPlateau, start } = this.#epoch;
    const curve = (at: Micros): number =>
      plateau + C * MAX_PACKET * ((at - start) / SECOND - secondsToPlateau) ** 3;
    this.#renoWindow += ((this.#renoWindow < plateau ? RENO_FRIENDLY_GAIN : 1) * bytes * MAX_PACKET) / window;
    if (curve(now) < this.#renoWindow) return Math.max(0, this.#renoWindow - window);
    return MAX_PACKET * Math.min(0.5, Math.max(0, curve(now + minRtt) / window - 1));
  }
}
