import { NDUPACK } from "../tfrc/loss-detector.ts";

const MIN_RATIO = 2;

/** Congestion control on acknowledgements (RFC 4341 §6.1). */
export class AckRatio {
  value = MIN_RATIO;
  #highest = -1;
  /** A hole in the peer's packets that may have held an Ack. */
  #hole: { low: number; high: number; missing: number; later: number } | undefined;
  #lostInWindow = false;
  #ackedInWindow = 0;
  #cleanWindows = 0;

  /** `mayFollowAck` is false when NDP Count shows that the packet before this one held data. */
  onPeerPacket(index: number, mayFollowAck: boolean): void {
    const hole = this.#hole;
    if (hole && index >= hole.low && index <= hole.high) {
      if (--hole.missing === 0) this.#hole = undefined;
    } else if (hole && index > hole.high && ++hole.later >= NDUPACK) {
      this.#lostInWindow = true;
      this.#hole = undefined;
    }
    const missing = index - this.#highest - 1;
    if (missing > 0 && mayFollowAck)
      this.#hole ??= { low: index - missing, high: index - 1, missing, later: 1 };
    this.#highest = Math.max(this.#highest, index);
  }

  /** §6.1.2, once for each window of data. */
  onAcknowledged(packets: number, cwnd: number): void {
    this.#ackedInWindow += packets;
    if (this.#ackedInWindow >= cwnd) {
      if (this.#lostInWindow) {
        this.value *= 2;
        this.#cleanWindows = 0;
      } else if (++this.#cleanWindows >= cwnd / (this.value * this.value - this.value)) {
        this.value--;
        this.#cleanWindows = 0;
      }
      this.#ackedInWindow = 0;
      this.#lostInWindow = false;
    }
    this.value = Math.max(MIN_RATIO, Math.min(this.value, Math.ceil(cwnd / 2)));
  }
}
