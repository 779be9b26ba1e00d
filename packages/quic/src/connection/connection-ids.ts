import { protocolViolation, QuicError, TransportError } from "../errors.ts";
import { encode, NO_BYTES, sameBytes } from "../wire/bytes.ts";
import { FrameType, type NewConnectionId } from "../wire/frames.ts";
import { MAX_CONNECTION_IDS, MAX_GAPS } from "./limits.ts";
import { Ranges } from "./ranges.ts";
import type { SendQueue } from "./send-queue.ts";
import type { IdIssuer, IssuedId } from "./types.ts";

/** Connection IDs that we issue in one connection. Each costs a key derivation. */
const MAX_SEQUENCE = 1024;

/** The connection IDs by which the peer may address us (RFC 9000 §5.1.1). */
export class LocalIds {
  /** The one in long headers. */
  readonly first: IssuedId;
  readonly #issuer: IdIssuer;
  readonly #outbox: SendQueue;
  readonly #active = new Map<number, Uint8Array>();
  #issued = 1;

  constructor(issuer: IdIssuer, outbox: SendQueue) {
    this.#issuer = issuer;
    this.#outbox = outbox;
    this.first = issuer.issue();
    this.#active.set(0, this.first.id);
  }

  /** Gives the peer spare ones, which it needs in order to migrate. */
  supply(peerLimit: number): void {
    while (this.#active.size < Math.min(peerLimit, MAX_CONNECTION_IDS) && this.#issued < MAX_SEQUENCE) {
      const { id, resetToken } = this.#issuer.issue();
      this.#outbox.add(encode(FrameType.NewConnectionId, this.#issued, 0, id.length, id, resetToken));
      this.#active.set(this.#issued++, id);
    }
  }

  onRetire(sequence: number, peerLimit: number): void {
    if (sequence >= this.#issued) throw protocolViolation("the peer retired a connection ID it never had");
    const id = this.#active.get(sequence);
    if (!id) return;
    this.#active.delete(sequence);
    this.#issuer.retire(id);
    this.supply(peerLimit);
  }

  retireAll(): void {
    for (const id of this.#active.values()) this.#issuer.retire(id);
    this.#active.clear();
  }
}

export interface PeerId {
  readonly sequence: number;
  id: Uint8Array;
  resetToken: Uint8Array | undefined;
  used: boolean;
  retired: boolean;
}

/** The connection IDs by which we may address the peer (RFC 9000 §5.1.2). */
export class PeerIds {
  /** The handshake fills it in. */
  readonly first: PeerId = { sequence: 0, id: NO_BYTES, resetToken: undefined, used: true, retired: false };
  readonly #outbox: SendQueue;
  readonly #seen = new Ranges();
  #active: PeerId[] = [this.first];
  #retirePriorTo = 0;

  constructor(outbox: SendQueue) {
    this.#outbox = outbox;
    this.#seen.add(0, 1);
  }

  onNew({ sequence, retirePriorTo, id, resetToken }: NewConnectionId): void {
    if (this.first.id.length === 0) throw protocolViolation("a peer with no connection ID offered one");
    if (this.#active.some((known) => (known.sequence === sequence) !== sameBytes(known.id, id))) {
      throw protocolViolation("a connection ID and its sequence number do not match");
    }
    if (!this.#seen.has(sequence)) {
      this.#seen.add(sequence, sequence + 1);
      this.#active.push({ sequence, id, resetToken, used: false, retired: false });
    }
    this.#retirePriorTo = Math.max(this.#retirePriorTo, retirePriorTo);
    for (const known of this.#active) if (known.sequence < this.#retirePriorTo) this.retire(known);
    if (this.#active.length > MAX_CONNECTION_IDS || this.#seen.count > MAX_GAPS) {
      throw new QuicError(TransportError.ConnectionIdLimit, "the peer gave too many connection IDs");
    }
  }

  /** One that no path has had; failing that, nothing. */
  takeUnused(): PeerId | undefined {
    const unused = this.#active.find(({ used }) => !used);
    if (unused) unused.used = true;
    return unused;
  }

  /** In place of one that was retired. */
  takeAny(): PeerId {
    return this.takeUnused() ?? this.#active[0] ?? this.first;
  }

  retire(peerId: PeerId): void {
    if (peerId.retired) return;
    peerId.retired = true;
    this.#active = this.#active.filter((known) => known !== peerId);
    this.#outbox.add(encode(FrameType.RetireConnectionId, peerId.sequence));
  }
}
