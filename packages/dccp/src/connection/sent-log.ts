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

const INITIAL_SIZE = 32;
const MAX_SIZE = 8192;

/** Our recent packets, in a ring whose records are reused. */
export class SentLog {
  #ring: (SentPacket | undefined)[] = new Array(INITIAL_SIZE);
  #last = new SentPacket();

  get last(): SentPacket {
    return this.#last;
  }

  /** The ring grows rather than forget a packet younger than `keep`. */
  add(now: Micros, keep: Micros): SentPacket {
    const last = this.#last;
    const index = last.index + 1;
    const oldest = this.#ring[index % this.#ring.length];
    if (oldest && now - oldest.time < keep && this.#ring.length < MAX_SIZE) this.#grow();
    const slot = index % this.#ring.length;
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
    const packet = index >= 0 ? this.#ring[index % this.#ring.length] : undefined;
    return packet?.index === index ? packet : undefined;
  }

  #grow(): void {
    const ring = new Array<SentPacket | undefined>(this.#ring.length * 2);
    for (const packet of this.#ring) if (packet) ring[packet.index % ring.length] = packet;
    this.#ring = ring;
  }
}
