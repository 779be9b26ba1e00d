import type { Micros } from "@weir/dccp";
import { Level } from "../crypto.ts";
import type { Opener, Sealer } from "../protection/protection.ts";
import { AckTracker } from "./ack-tracker.ts";
import { type Reliable, SendQueue } from "./send-queue.ts";

/** A packet with no datagram, or with one whose fate is of no interest. */
export const NO_TAG = -1;
const INITIAL_SLOTS = 8;

/** The record of a packet sent. Records are reused. */
export class SentQuicPacket {
  number = -1;
  time: Micros = -Infinity;
  size = 0;
  /** Neither acknowledged nor lost. */
  pending = false;
  elicitsAck = false;
  /** The largest number in its ACK frame, or -1. */
  reported = -1;
  tag = NO_TAG;
  reliable: Reliable[] | undefined;
}

/** One encryption level, and its packet number space (RFC 9000 §12.3). */
export class Space {
  readonly level: Level;
  readonly arrivals: AckTracker;
  readonly outbox = new SendQueue();
  sealer: Sealer | undefined;
  opener: Opener | undefined;
  discarded = false;
  nextNumber = 0;
  /** Every packet before this has had its verdict. */
  oldest = 0;
  largestAcked = -1;
  /** Pending packets that elicit an acknowledgement. */
  inFlight = 0;
  lastElicitingAt: Micros = -Infinity;
  /** When a packet that was overtaken counts as lost. */
  lossAt: Micros = Infinity;
  /** Packets owed after a probe timeout. */
  probes = 0;
  #ring: SentQuicPacket[] = Array.from({ length: INITIAL_SLOTS }, () => new SentQuicPacket());

  constructor(level: Level) {
    this.level = level;
    this.arrivals = new AckTracker(level === Level.Application);
  }

  /** For a number from `oldest` to the last one sent. */
  sent(number: number): SentQuicPacket {
    return this.#ring[number & (this.#ring.length - 1)] as SentQuicPacket;
  }

  /** Takes the next number, with a blank record. */
  number(now: Micros): SentQuicPacket {
    if (this.nextNumber - this.oldest === this.#ring.length) this.#grow();
    const packet = this.sent(this.nextNumber);
    packet.number = this.nextNumber++;
    packet.time = now;
    packet.pending = packet.elicitsAck = false;
    packet.reported = -1;
    packet.tag = NO_TAG;
    return packet;
  }

  freeKeys(): void {
    this.sealer?.free();
    this.opener?.free();
    this.sealer = this.opener = undefined;
  }

  #grow(): void {
    const ring = Array.from({ length: 2 * this.#ring.length }, () => new SentQuicPacket());
    for (const packet of this.#ring) ring[packet.number & (ring.length - 1)] = packet;
    this.#ring = ring;
  }
}
