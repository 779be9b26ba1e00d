import { WeirError } from "../error.ts";
import { MessageAssembler, type Receiver } from "./assembler.ts";
import { malformed } from "./bytes.ts";
import { costOf } from "./limits.ts";
import { type ChannelFrame, decodeEntry, type Entry } from "./wire.ts";

export class LatestReceiver implements Receiver {
  readonly #assembly = new MessageAssembler();
  /** The id of each key's value. */
  readonly #live = new Map<string, number>();
  /** The id of each deletion, kept while an older value could still arrive. */
  readonly #deleted = new Map<string, number>();
  readonly #name: string;
  readonly #maxKeys: number;
  readonly #maxBytes: number;
  readonly #deliver: (entry: Entry) => void;
  /** The sender has settled every message before this one. */
  #floor = 0;

  constructor(name: string, maxKeys: number, maxBytes: number, deliver: (entry: Entry) => void) {
    this.#name = name;
    this.#maxKeys = maxKeys;
    this.#maxBytes = maxBytes;
    this.#deliver = deliver;
  }

  onFrame(frame: ChannelFrame): void {
    if (frame.id < this.#floor) return;
    if (frame.id - frame.horizon > this.#floor) this.#raiseFloor(frame.id - frame.horizon);
    const message = this.#assembly.add(frame);
    if (message) this.#apply(frame.id, decodeEntry(message));
    if (this.#assembly.bytes + this.#deleted.size * costOf(0) > this.#maxBytes) {
      throw malformed(`unsettled state takes more than maxBufferedBytes (${this.#maxBytes})`);
    }
  }

  #raiseFloor(floor: number): void {
    this.#floor = floor;
    if (this.#assembly.bytes === 0 && this.#deleted.size === 0) return;
    for (const id of this.#assembly.ids()) if (id < floor) this.#assembly.drop(id);
    for (const [key, id] of this.#deleted) if (id < floor) this.#deleted.delete(key);
  }

  #apply(id: number, entry: Entry): void {
    const { key, value } = entry;
    if (id <= (this.#live.get(key) ?? this.#deleted.get(key) ?? -1)) return;
    if (value) {
      this.#deleted.delete(key);
      this.#live.set(key, id);
      if (this.#live.size > this.#maxKeys) throw tooManyKeys(this.#name, this.#maxKeys);
    } else {
      this.#deleted.set(key, id);
      if (!this.#live.delete(key)) return;
    }
    this.#deliver(entry);
  }
}

export function tooManyKeys(channel: string, maxKeys: number): WeirError {
  return new WeirError("limit", `more than ${maxKeys} keys on channel "${channel}"`);
}
