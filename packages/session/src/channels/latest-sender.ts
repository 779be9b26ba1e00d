import TinyQueue from "tinyqueue";
import { costOf } from "./limits.ts";
import { type Message, type Piece, Sender } from "./sender.ts";

/** A key's new value or its deletion, encoded once for all peers. */
export interface Update {
  readonly key: string;
  /** An encoded `Entry`. */
  readonly body: Uint8Array;
  readonly deleted: boolean;
  readonly priority: number;
}

interface Slot {
  update: Update;
  /** Present while `update` waits to be sent. */
  turn: Turn | undefined;
  /** The virtual time at which the key was last served. */
  servedAt: number;
  /** The last message begun. Once there is one, the receiver may be holding the key. */
  sentId: number | undefined;
  /** That message, if it was lost: a new value then takes the place of its repair. */
  lost?: Version | undefined;
}

interface Turn {
  readonly at: number;
  readonly slot: Slot;
}

interface Version extends Message {
  readonly slot: Slot;
}

const byTime = (a: Turn, b: Turn): number => a.at - b.at;

/**
 * Keys take turns by self-clocked fair queueing: a key's next turn comes its size over its priority
 * after its last, in a virtual time that only service moves. So shares follow priorities, and all are served.
 */
export class LatestSender extends Sender<Version> {
  readonly #slots = new Map<string, Slot>();
  /** New keys that wait for a deletion to be confirmed, lest the receiver hold too many. */
  readonly #blocked = new Set<Slot>();
  readonly #maxKeys: number;
  readonly #maxBytes: number;
  #turns = new TinyQueue<Turn>([], byTime);
  #virtualTime = 0;
  #liveKeys = 0;
  #sentKeys = 0;

  constructor(maxKeys: number, maxBytes: number) {
    super();
    this.#maxKeys = maxKeys;
    this.#maxBytes = maxBytes;
  }

  /** False if it would make one key too many. */
  update(update: Update): boolean {
    let slot = this.#slots.get(update.key);
    const change = Number(!update.deleted) - Number(slot !== undefined && !slot.update.deleted);
    if (this.#liveKeys + change > this.#maxKeys) return false;
    this.#liveKeys += change;
    if (update.deleted && slot?.sentId === undefined) {
      if (slot) this.#forget(slot);
      return true;
    }
    if (slot) slot.update = update;
    else {
      slot = { update, turn: undefined, servedAt: this.#virtualTime, sentId: undefined };
      this.#slots.set(update.key, slot);
    }
    if (slot.lost) this.settle(slot.lost);
    slot.lost = undefined;
    this.#enqueue(slot);
    return true;
  }

  /** A message in fragments is repaired even if outdated: a large value that keeps changing must get through. */
  override onLost(piece: Piece<Version>): void {
    const { message } = piece;
    if (message.settled) return;
    if (piece.to - piece.from === message.body.length) {
      if (this.#isCurrent(message)) message.slot.lost = message;
      else this.settle(message);
    }
    super.onLost(piece);
  }

  override onResume(): void {
    for (const message of this.open.filter((message) => !this.#isCurrent(message))) this.settle(message);
  }

  horizon(message: Version): number {
    return message.id - (this.open[0] as Version).id;
  }

  protected peek(): Uint8Array | undefined {
    if (this.#blocked.size > 0 && this.#sentKeys < this.#maxKeys) {
      this.#enqueue(this.#blocked.values().next().value as Slot);
    }
    for (let turn = this.#turns.peek(); turn; turn = this.#turns.peek()) {
      const { slot } = turn;
      if (slot.turn === turn) {
        if (slot.sentId !== undefined || this.#sentKeys < this.#maxKeys) {
          const { body } = slot.update;
          return this.openBytes + costOf(body.length) <= this.#maxBytes ? body : undefined;
        }
        slot.turn = undefined;
        this.#blocked.add(slot);
      }
      this.#turns.pop();
    }
    return undefined;
  }

  protected begin(id: number): Version {
    const { at, slot } = this.#turns.pop() as Turn;
    if (slot.sentId === undefined) this.#sentKeys++;
    this.#virtualTime = at;
    slot.servedAt = at;
    slot.turn = undefined;
    slot.sentId = id;
    return { id, body: slot.update.body, pieces: 1, settled: false, slot };
  }

  protected override onDelivered(message: Version): void {
    this.settle(message);
    if (!message.slot.update.deleted || !this.#isCurrent(message)) return;
    this.#forget(message.slot);
    this.#sentKeys--;
  }

  #isCurrent({ id, slot }: Version): boolean {
    return slot.sentId === id && !slot.turn;
  }

  #forget(slot: Slot): void {
    slot.turn = undefined;
    this.#slots.delete(slot.update.key);
    this.#blocked.delete(slot);
  }

  /** A key keeps its place when its value is replaced, unless a higher priority earns it a better one. */
  #enqueue(slot: Slot): void {
    const { body, priority } = slot.update;
    const at = Math.max(this.#virtualTime, slot.servedAt + body.length / priority);
    if (slot.turn && slot.turn.at <= at) return;
    slot.turn = { at, slot };
    this.#blocked.delete(slot);
    this.#turns.push(slot.turn);
    // Outdated turns leave only from the front, which does not move during an outage.
    if (this.#turns.length > 2 * this.#slots.size + 16) {
      const turns = [...this.#slots.values()].flatMap(({ turn }) => turn ?? []);
      this.#turns = new TinyQueue(turns, byTime);
    }
  }
}
