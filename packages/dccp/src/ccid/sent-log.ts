import type { Micros } from "../units.ts";

/** How things stood when a packet left. */
export class SentPacket {
  index = -1;
  time: Micros = Number.NEGATIVE_INFINITY;
  /** Data packets sent so far, this one included. */
  dataPackets = 0;
  /** The newest of the peer's packets that its feedback covered, or -1 if it had none. */
  reported = -1;
  /** The window counter of the latest data packet, not yet reduced modulo 16. */
  windowCounter = 0;
  /** When the sender last had used all that it was allowed (RFC 5348 §8.2.1). */
  rateLimitedAt: Micros = Number.NEGATIVE_INFINITY;
}

/** Powers of two. */
const INITIAL_SIZE = 32;
const MAX_SIZE = 8192;

/** Our recent packets, in a ring whose records are reused. */
export class SentLog {
  #ring: (SentPacket | undefined)[] = new Array(INITIAL_SIZE);
  #last = new SentPacket();
  /** A flood of Acks does not grow the ring. One of them, the first since an ack of acks, stands for all. */
  #landmark: { index: number; reported: number } | undefined;
  #lastWithoutFeedback = -1;

  get last(): SentPacket {
    return this.#last;
  }

  /** The ring grows rather than forget a packet younger than `keep`. */
  add(now: Micros, keep: Micros): SentPacket {
    const last = this.#last;
    const index = last.index + 1;
    if (last.reported < 0) this.#lastWithoutFeedback = last.index;
    else this.#landmark ??= { index: last.index, reported: last.reported };
    const oldest = this.#ring[index & (this.#ring.length - 1)];
    if (oldest && now - oldest.time < keep && this.#ring.length < MAX_SIZE) this.#grow();
    const slot = index & (this.#ring.length - 1);
    const packet = this.#ring[slot] ?? new SentPacket();
    packet.index = index;
    packet.time = now;
    packet.dataPackets = last.dataPackets;
    packet.reported = -1;
    packet.windowCounter = last.windowCounter;
    packet.rateLimitedAt = last.rateLimitedAt;
    this.#ring[slot] = packet;
    this.#last = packet;
    return packet;
  }

  get(index: number): SentPacket | undefined {
    const packet = index >= 0 ? this.#ring[index & (this.#ring.length - 1)] : undefined;
    return packet?.index === index ? packet : undefined;
  }

  /** The newest of its packets about which a peer that acknowledges `ack` has our feedback, or -1. */
  reportSeenWith(ack: number): number {
    const landmark = this.#landmark && ack >= this.#landmark.index ? this.#landmark : undefined;
    if (landmark) this.#landmark = undefined;
    return this.get(ack)?.reported ?? (landmark && ack > this.#lastWithoutFeedback ? landmark.reported : -1);
  }

  #grow(): void {
    const ring = new Array<SentPacket | undefined>(this.#ring.length * 2);
    for (const packet of this.#ring) if (packet) ring[packet.index & (ring.length - 1)] = packet;
    this.#ring = ring;
  }
}
