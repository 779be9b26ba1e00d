import {
  backlogged,
  type ChannelLimits,
  costOf,
  DEFAULT_CHANNEL_LIMITS,
  isFull,
  type NamedChannel,
  type Outlet,
  Receipts,
  type Terms,
  tooManyKeys,
  type Update,
  WeirError,
} from "@weir/session";
import type { Command } from "./messages.ts";

interface Pending {
  readonly channel: NamedChannel;
  /** The server's number for it. */
  number: number;
  /** `latest`: this client's keys. */
  readonly updates: Map<string, Update>;
  /** `reliable`: what the server has not confirmed. */
  readonly unconfirmed: Uint8Array[];
  unconfirmedBytes: number;
  readonly receipts: Receipts;
}

/** What a client has sent that must outlast a connection. It keeps to the server's limits, and throws past them. */
export class Outbox implements Outlet {
  limits: ChannelLimits = DEFAULT_CHANNEL_LIMITS;
  readonly #pending: Pending[];
  readonly #post: (command: Command) => void;
  #connection: number | undefined;
  #closed = false;

  constructor(channels: readonly NamedChannel[], post: (command: Command) => void) {
    this.#post = post;
    this.#pending = channels.map((channel) => ({
      channel,
      number: -1,
      updates: new Map(),
      unconfirmed: [],
      unconfirmedBytes: 0,
      receipts: new Receipts(),
    }));
  }

  get isConfirmed(): boolean {
    return this.#pending.every(({ unconfirmed }) => unconfirmed.length === 0);
  }

  /** Our index of the server's channel `number`; -1 if this client did not declare it. */
  indexOf(number: number): number {
    return this.#pending.findIndex((pending) => pending.number === number);
  }

  /** Sends what has waited. Throws if the room lacks one of our channels. */
  open(connection: number, { channels, limits }: Terms): void {
    for (const pending of this.#pending) {
      const { name, kind } = pending.channel;
      pending.number = channels.findIndex((theirs) => theirs.name === name && theirs.kind === kind);
      if (pending.number < 0) throw new WeirError("unsupported", `the room has no ${kind} channel "${name}"`);
      // Another server, or a later one, may have lower limits.
      if (pending.updates.size > limits.maxClientKeys) throw tooManyKeys(name, limits.maxClientKeys);
      if (pending.unconfirmedBytes > limits.maxBufferedBytes) throw backlogged(name, limits);
    }
    this.limits = limits;
    this.#connection = connection;
    for (const { number: channel, updates, unconfirmed } of this.#pending) {
      for (const update of updates.values()) this.#post({ type: "update", connection, channel, update });
      for (const body of unconfirmed)
        this.#post({ type: "send", connection, channel, body, ttlMs: Infinity });
    }
  }

  /** The connection has ended. Returns each channel's unconfirmed messages, which are not sent again. */
  interrupt(forGood: boolean): Uint8Array[][] {
    this.#connection = undefined;
    this.#closed ||= forGood;
    return this.#pending.map((pending) => {
      pending.unconfirmedBytes = 0;
      pending.receipts.onInterrupted(forGood);
      return pending.unconfirmed.splice(0);
    });
  }

  confirm(index: number, count: number): void {
    const pending = this.#pending[index] as Pending;
    for (const body of pending.unconfirmed.splice(0, count)) pending.unconfirmedBytes -= costOf(body.length);
    pending.receipts.onConfirmed(count);
  }

  send(index: number, body: Uint8Array, ttlMs: number): void {
    const pending = this.#pending[index] as Pending;
    const { name, kind } = pending.channel;
    if (kind === "reliable") {
      if (this.#closed) throw new WeirError("ended", `cannot send on channel "${name}": the room is closed`);
      const bytes = pending.unconfirmedBytes + costOf(body.length);
      if (bytes > this.limits.maxBufferedBytes) throw backlogged(name, this.limits);
      pending.unconfirmed.push(body);
      pending.unconfirmedBytes = bytes;
      pending.receipts.onSent();
    }
    const connection = this.#connection;
    if (connection !== undefined)
      this.#post({ type: "send", connection, channel: pending.number, body, ttlMs });
  }

  update(index: number, update: Update): void {
    const { channel, number, updates } = this.#pending[index] as Pending;
    const { maxClientKeys } = this.limits;
    if (update.deleted) updates.delete(update.key);
    else if (updates.has(update.key) || updates.size < maxClientKeys) updates.set(update.key, update);
    else throw tooManyKeys(channel.name, maxClientKeys);
    const connection = this.#connection;
    if (connection !== undefined) this.#post({ type: "update", connection, channel: number, update });
  }

  delivered(index: number): Promise<boolean> {
    return (this.#pending[index] as Pending).receipts.delivered();
  }

  isFull(index: number): boolean {
    return isFull((this.#pending[index] as Pending).unconfirmedBytes, this.limits);
  }
}
