import type { BytesPerSecond, Micros } from "@weir/dccp";

/** Share of TFRC's allowed rate to plan on. The rest lets a frame leave without waiting for the pacing. */
const PLANNED_SHARE = 0.8;
/** TFRC's rate wavers with every loss. Following it down sooner than up keeps frames from piling up. */
const SMOOTHING = { up: 600_000, down: 150_000 };
/** Packets over which the mean size is taken, as the TFRC sender takes it. */
const SIZE_MEMORY = 128;
/** Packets a frame below which frames are cut small and share packets. */
const TIGHT = 1.2;
const TIGHT_PIECES = 4;
/** How full packets get from such pieces. */
const TIGHT_FILL = 0.72;
const THRIFTY_FILL = 0.85;
const MAX_CREDIT = 3;

/**
 * What TFRC allows, in packets for each frame.
 *
 * TFRC's rate is proportional to the mean packet size (RFC 5348 §4.1), so it limits packets and not bytes. An
 * encoder that followed the byte rate would make smaller packets, be allowed less, and dwindle to nothing.
 */
export class PacketBudget {
  /** Fill every packet, though the end of a frame may then wait for the next. */
  thrifty = false;
  #perSecond = Infinity;
  #meanSize = 0;
  #packets = 0;
  #updatedAt: Micros = -Infinity;
  #frameInterval: Micros = 33_333;
  #lastTimestamp: Micros = -Infinity;
  /** Packets that earlier frames left unused. */
  #credit = 0;

  get perFrame(): number {
    return (PLANNED_SHARE * this.#perSecond * this.#frameInterval) / 1e6;
  }

  /** The allowed rate, if every packet were full. */
  ceiling(room: number): BytesPerSecond {
    return this.#perSecond * room;
  }

  /** The picture that fits beside `parity` packets a frame. On average half of a frame's last packet is empty. */
  pictureRate(room: number, parity: number): BytesPerSecond {
    if (this.thrifty) return THRIFTY_FILL * this.ceiling(room);
    const packets = Math.max(Math.min(this.perFrame, TIGHT), this.perFrame - parity);
    return (Math.max(TIGHT_FILL * packets, packets - 0.5) * room * 1e6) / this.#frameInterval;
  }

  /** Into how many pieces a packet's room should be divided. */
  get piecesPerPacket(): number {
    return this.thrifty || this.perFrame < TIGHT ? TIGHT_PIECES : 1;
  }

  /** Accounts for a frame of `count` packets, and returns how much of the parity wanted it may have. */
  grantParity(timestamp: Micros, count: number, wanted: number): number {
    const interval = timestamp - this.#lastTimestamp;
    if (interval > 0 && interval < 500_000) this.#frameInterval += (interval - this.#frameInterval) / 32;
    this.#lastTimestamp = timestamp;
    if (this.piecesPerPacket > 1) return 0;
    const spare = this.#credit + this.perFrame / PLANNED_SHARE - count;
    const parity = Math.max(0, Math.min(wanted, Math.round(spare)));
    this.#credit = Math.max(-MAX_CREDIT, Math.min(MAX_CREDIT, spare - parity));
    return parity;
  }

  onSent(size: number): void {
    this.#packets = Math.min(SIZE_MEMORY, this.#packets + 1);
    this.#meanSize += (size - this.#meanSize) / this.#packets;
  }

  /** After at least one packet. */
  onAllowedRate(rate: BytesPerSecond, now: Micros): void {
    const perSecond = rate / this.#meanSize;
    const weight = Math.min(
      0.5,
      (now - this.#updatedAt) / (perSecond < this.#perSecond ? SMOOTHING.down : SMOOTHING.up),
    );
    // A new connection's rate is about to double, several times over.
    if (this.#perSecond === Infinity) this.#perSecond = 2 * perSecond;
    else this.#perSecond += (perSecond - this.#perSecond) * weight;
    this.#updatedAt = now;
  }

  onRestart(): void {
    this.#perSecond = Infinity;
    this.#packets = 0;
  }
}
