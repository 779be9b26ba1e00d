import type { Update } from "@weir/session";

export interface Write {
  readonly update: Update;
  readonly node: string;
  readonly stamp: number;
}

/** Which node last wrote each key of one `latest` channel. The latest stamp wins, on every node alike. */
export class Authorship {
  readonly #live = new Map<string, Write>();
  /** The most recent, oldest first: they keep a slower node's older value from coming back. */
  readonly #deletions = new Map<string, Write>();
  readonly #maxDeletions: number;

  constructor(maxDeletions: number) {
    this.#maxDeletions = maxDeletions;
  }

  isNews({ update: { key }, node, stamp }: Write): boolean {
    const last = this.#live.get(key) ?? this.#deletions.get(key);
    return !last || stamp > last.stamp || (stamp === last.stamp && node > last.node);
  }

  record(write: Write): void {
    const { key, deleted } = write.update;
    this.#deletions.delete(key);
    if (deleted) this.#live.delete(key);
    (deleted ? this.#deletions : this.#live).set(key, write);
    if (this.#deletions.size > this.#maxDeletions)
      this.#deletions.delete(this.#deletions.keys().next().value as string);
  }

  /** Deletions first, so that they make room for the rest. */
  writesOf(node: string): Write[] {
    return [...this.#deletions.values(), ...this.#live.values()].filter((write) => write.node === node);
  }

  /** Forgets the keys of `node` that are not in `kept`, and returns them. */
  disown(node: string, kept?: ReadonlySet<string>): string[] {
    const keys = [...this.#live]
      .filter(([key, write]) => write.node === node && !kept?.has(key))
      .map(([key]) => key);
    for (const key of keys) this.#live.delete(key);
    return keys;
  }
}
