import { hasAck, type Packet, PacketType } from "../wire/packet.ts";
import { sequenceAdd, sequenceDelta } from "../wire/sequence.ts";

export const INITIAL_SEQUENCE_WINDOW = 100;
/** A longer jump counts as this many packets, so that no peer can run an index out of precision. */
const MAX_JUMP = 2 ** 20;

/**
 * The sequence variables and validity rules of RFC 4340 §7.5.
 *
 * Wrapping ends here. The rest of the package knows a packet by its index: its distance from the
 * initial sequence number of its direction, which only grows.
 */
export class SequenceWindows {
  /** Sequence Window for our packets, and for the peer's. */
  localWidth = INITIAL_SEQUENCE_WINDOW;
  remoteWidth = INITIAL_SEQUENCE_WINDOW;
  /** The indexes of GSS, GSR and GAR. */
  sent = -1;
  received = -1;
  acknowledged = 0;
  #gss = 0;
  #gsr = 0;

  constructor(initialSequence: number) {
    this.#gss = sequenceAdd(initialSequence, -1);
  }

  /** Zero until the peer is heard from, as a Reset sent in REQUEST needs (§8.1.1). */
  get gsr(): number {
    return this.#gsr;
  }

  next(): number {
    this.sent++;
    this.#gss = sequenceAdd(this.#gss, 1);
    return this.#gss;
  }

  /** Takes `sequence` as ISR, about to be received. */
  start(sequence: number): void {
    this.#gsr = sequenceAdd(sequence, -1);
  }

  indexOf(sequence: number): number {
    return this.received + Math.min(sequenceDelta(sequence, this.#gsr), MAX_JUMP);
  }

  ackIndexOf(ack: number): number {
    return this.sent + sequenceDelta(ack, this.#gss);
  }

  isAckValid(ack: number): boolean {
    const index = this.ackIndexOf(ack);
    return index <= this.sent && index >= Math.max(0, this.sent + 1 - this.localWidth);
  }

  /** §7.5.3. `active` is whether a valid packet came within the last three round trips. */
  isValid(packet: Packet, active: boolean): boolean {
    const { type } = packet;
    const ahead = sequenceDelta(packet.sequence, this.#gsr);
    const resynchronises = type >= PacketType.Sync && !active;
    if (ahead > Math.ceil(0.75 * this.remoteWidth) && !resynchronises) return false;
    if (type >= PacketType.CloseReq && type <= PacketType.Reset) {
      const ack = this.ackIndexOf(packet.ack);
      return ahead > 0 && ack >= this.acknowledged && ack <= this.sent;
    }
    if (ahead < 1 - Math.floor(this.remoteWidth / 4) || this.received + ahead < 0) return false;
    return !hasAck(type) || this.isAckValid(packet.ack);
  }

  /** Notes a valid packet. `ack` is negative if it acknowledges nothing. */
  advance(sequence: number, index: number, ack: number): void {
    if (index > this.received) {
      this.received = index;
      this.#gsr = sequence;
    }
    if (ack > this.acknowledged) this.acknowledged = ack;
  }
}
