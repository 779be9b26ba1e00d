import { networkOf } from "./network.ts";

/**
 * Those who hold something of the server's and have not been let in. When it is full, the network that holds
 * most gives up its oldest, so that no crowd of strangers can keep a client with another address out.
 */
export class PendingSet<Client> {
  readonly #capacity: number;
  readonly #networks = new Map<Client, string>();
  readonly #byNetwork = new Map<string, Set<Client>>();

  constructor(capacity: number) {
    this.#capacity = Math.max(1, Math.floor(capacity));
  }

  get size(): number {
    return this.#networks.size;
  }

  /** Gives whoever had to make way, whom the caller sends off. That is never `client`. */
  enter(client: Client, address: string): Client | undefined {
    const network = networkOf(address);
    const ousted = this.size >= this.#capacity ? this.#oldestOfMost(network) : undefined;
    if (ousted !== undefined) this.leave(ousted);
    this.#networks.set(client, network);
    this.#byNetwork.set(network, (this.#byNetwork.get(network) ?? new Set<Client>()).add(client));
    return ousted;
  }

  leave(client: Client): void {
    const network = this.#networks.get(client);
    if (network === undefined) return;
    const clients = this.#byNetwork.get(network);
    this.#networks.delete(client);
    clients?.delete(client);
    if (clients?.size === 0) this.#byNetwork.delete(network);
  }

  /** Among equals, the newcomer's own network. */
  #oldestOfMost(own: string): Client | undefined {
    let most = this.#byNetwork.get(own);
    for (const clients of this.#byNetwork.values()) if (clients.size > (most?.size ?? 0)) most = clients;
    return most?.values().next().value;
  }
}
