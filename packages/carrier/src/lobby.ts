import { networkOf } from "./network.ts";

/**
 * Those who hold something of the server's and have not been let in. When it is full, the network that holds
 * most gives up its oldest, so that no crowd of strangers can keep a client with another address out.
 */
export class Lobby<Guest> {
  readonly #capacity: number;
  readonly #networks = new Map<Guest, string>();
  readonly #byNetwork = new Map<string, Set<Guest>>();

  constructor(capacity: number) {
    this.#capacity = Math.max(1, Math.floor(capacity));
  }

  get size(): number {
    return this.#networks.size;
  }

  /** Gives whoever had to make way, whom the caller sends off. That is never `guest`. */
  enter(guest: Guest, address: string): Guest | undefined {
    const network = networkOf(address);
    const ousted = this.size >= this.#capacity ? this.#oldestOfMost(network) : undefined;
    if (ousted !== undefined) this.leave(ousted);
    this.#networks.set(guest, network);
    this.#byNetwork.set(network, (this.#byNetwork.get(network) ?? new Set<Guest>()).add(guest));
    return ousted;
  }

  leave(guest: Guest): void {
    const network = this.#networks.get(guest);
    if (network === undefined) return;
    const guests = this.#byNetwork.get(network);
    this.#networks.delete(guest);
    guests?.delete(guest);
    if (guests?.size === 0) this.#byNetwork.delete(network);
  }

  /** Among equals, the newcomer's own network. */
  #oldestOfMost(own: string): Guest | undefined {
    let most = this.#byNetwork.get(own);
    for (const guests of this.#byNetwork.values()) if (guests.size > (most?.size ?? 0)) most = guests;
    return most?.values().next().value;
  }
}
