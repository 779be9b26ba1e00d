import type { Crypto } from "../crypto.ts";
import { ID_SIZE } from "../wire/header.ts";

/** This listener's place among those that share a port. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Our connection IDs. Each is random but for the sum of two bytes, which tells whose it is. */
export class Routes<Target> {
  readonly #crypto: Crypto;
  readonly #shard: Shard;
  readonly #targets = new Map<number, Target>();

  constructor(crypto: Crypto, shard: Shard) {
    this.#crypto = crypto;
    this.#shard = shard;
  }

  /** One of this shard's that is not in use. */
  freshId(): Uint8Array {
    for (;;) {
      const id = this.#crypto.randomBytes(ID_SIZE);
      id[1] = (id[1] as number) + this.#shard.index - this.ownerOf(id, 0);
      if (this.ownerOf(id, 0) === this.#shard.index && !this.find(id, 0)) return id;
    }
  }

  /** The shard of the ID that begins at `offset`. */
  ownerOf(bytes: Uint8Array, offset: number): number {
    return (((bytes[offset] as number) + (bytes[offset + 1] as number)) & 0xff) % this.#shard.count;
  }

  find(bytes: Uint8Array, offset: number): Target | undefined {
    return this.#targets.get(keyOf(bytes, offset));
  }

  add(id: Uint8Array, target: Target): void {
    this.#targets.set(keyOf(id, 0), target);
  }

  remove(id: Uint8Array): void {
    this.#targets.delete(keyOf(id, 0));
  }
}

/** The bits of an ID that are looked up: 31, to be a small integer. The packet's tag vouches for the rest. */
function keyOf(bytes: Uint8Array, offset: number): number {
  let key = 0;
  for (let at = offset + ID_SIZE - 4; at < offset + ID_SIZE; at++) key = (key << 8) | (bytes[at] ?? 0);
  return key >> 1;
}
