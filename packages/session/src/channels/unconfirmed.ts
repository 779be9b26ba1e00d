import { type ChannelLimits, costOf } from "./limits.ts";
import { backlogged } from "./values.ts";

/** The messages of one reliable channel that the peer has yet to confirm. They outlast a connection. */
export class UnconfirmedQueue {
  /** Oldest first. */
  readonly bodies: Uint8Array[] = [];
  bytes = 0;
  /** How many came before them. */
  confirmed = 0;
  readonly #name: string;
  /** Each waits for the confirmation of one body. */
  readonly #waiting = new Map<Uint8Array, { promise: Promise<boolean>; resolve(delivered: boolean): void }>();
  #lost = false;

  constructor(name: string) {
    this.#name = name;
  }

  /** Throws if there is no room. */
  add(body: Uint8Array, limits: ChannelLimits): void {
    if (this.bytes + costOf(body.length) > limits.maxBufferedBytes) throw backlogged(this.#name, limits);
    this.bodies.push(body);
    this.bytes += costOf(body.length);
  }

  /** A message was not even taken, and none will be again. */
  onDropped(): void {
    this.#lost = true;
  }

  confirm(count: number): void {
    this.confirmed += this.#settle(count, true).length;
  }

  /** Gives the oldest `count`, which will never be confirmed. The next peer counts from 0. */
  giveUp(count: number, forGood: boolean): Uint8Array[] {
    const bodies = this.#settle(count, false);
    this.confirmed = 0;
    this.#lost ||= forGood && bodies.length > 0;
    // Those who wait for later ones were waiting for these too.
    if (bodies.length > 0) for (const { resolve } of this.#waiting.values()) resolve(false);
    return bodies;
  }

  delivered(): Promise<boolean> {
    const last = this.bodies.at(-1);
    if (!last || this.#lost) return Promise.resolve(!this.#lost);
    const waiter = this.#waiting.get(last) ?? Promise.withResolvers<boolean>();
    this.#waiting.set(last, waiter);
    return waiter.promise;
  }

  #settle(count: number, delivered: boolean): Uint8Array[] {
    const bodies = this.bodies.splice(0, count);
    for (const body of bodies) {
      this.bytes -= costOf(body.length);
      this.#waiting.get(body)?.resolve(delivered);
      this.#waiting.delete(body);
    }
    return bodies;
  }
}
