/** Later transmissions, counted to the newest that arrived, after which a missing one is lost. */
const REORDERING = 3;

/** One sending of a segment. `serial` counts retransmissions too, so that a lost one is found. */
export interface Transmission {
  readonly number: number;
  readonly serial: number;
}

/**
 * What SACK tells a sender (RFC 6675), with no limit on the blocks in an acknowledgement: each gives the
 * count of segments that had arrived, which stands for all of them. The receive window bounds every list.
 */
export class Scoreboard {
  /** Arrivals that no acknowledgement has yet brought to the sender. */
  readonly #unreported: Transmission[] = [];
  #reported = 0;
  /** In order of sending, until old enough to judge. */
  readonly #unjudged: Transmission[] = [];
  readonly #inFlight = new Set<number>();
  /** In the order to send again. */
  #lost = new Set<number>();
  #newestSerial = -1;

  /** Segments thought to be in the network. */
  get pipe(): number {
    return this.#inFlight.size;
  }

  get nextLost(): number | undefined {
    return this.#lost.values().next().value;
  }

  onSent(transmission: Transmission): void {
    this.#lost.delete(transmission.number);
    this.#inFlight.add(transmission.number);
    this.#unjudged.push(transmission);
  }

  /** At the receiver, once for each segment. */
  onArrived(transmission: Transmission): void {
    this.#unreported.push(transmission);
  }

  /** Returns whether the acknowledgement shows a new loss. */
  onAck(arrivals: number): boolean {
    for (; this.#reported < arrivals; this.#reported++) {
      const { number, serial } = this.#unreported.shift() as Transmission;
      this.#inFlight.delete(number);
      this.#lost.delete(number);
      this.#newestSerial = Math.max(this.#newestSerial, serial);
    }
    const lostBefore = this.#lost.size;
    while ((this.#unjudged[0]?.serial ?? Infinity) <= this.#newestSerial - REORDERING) {
      const { number } = this.#unjudged.shift() as Transmission;
      if (this.#inFlight.delete(number)) this.#lost.add(number);
    }
    return this.#lost.size > lostBefore;
  }

  onTimeout(): void {
    this.#lost = new Set([...this.#lost, ...this.#inFlight].sort((a, b) => a - b));
    this.#inFlight.clear();
    this.#unjudged.length = 0;
  }
}
