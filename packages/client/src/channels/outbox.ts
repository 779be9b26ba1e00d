import {
  backlogged,
  type ChannelLimits,
  DEFAULT_CHANNEL_LIMITS,
  isFull,
  type NamedChannel,
  type Outlet,
  type RoomTerms,
  type Terms,
  tooManyKeys,
  UnconfirmedQueue,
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
  readonly unconfirmed: UnconfirmedQueue;
  /** How many of those went out on a connection that has ended. */
  inDoubt: number;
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
      unconfirmed: new UnconfirmedQueue(channel.name),
      inDoubt: 0,
    }));
  }

  get isConfirmed(): boolean {
    return this.#pending.every(({ unconfirmed }) => unconfirmed.bodies.length === 0);
  }

  /** Our index of the server's channel `number`; -1 if this client did not declare it. */
  indexOf(number: number): number {
    return this.#pending.findIndex((pending) => pending.number === number);
  }

  /** Sends what has waited. Throws if the room lacks one of our channels. */
  open(connection: number, { channels, limits }: Terms, resumed: RoomTerms["resumed"]): void {
    for (const pending of this.#pending) {
      const { name, kind } = pending.channel;
      pending.number = channels.findIndex((theirs) => theirs.name === name && theirs.kind === kind);
      if (pending.number < 0) throw new WeirError("unsupported", `the room has no ${kind} channel "${name}"`);
      // Another server, or a later one, may have lower limits.
      if (pending.updates.size > limits.maxClientKeys) throw tooManyKeys(name, limits.maxClientKeys);
      const { unconfirmed } = pending;
      if (resumed)
        unconfirmed.confirm(Math.max(0, (resumed[pending.number]?.[1] ?? 0) - unconfirmed.confirmed));
      pending.inDoubt = 0;
      if (unconfirmed.bytes > limits.maxBufferedBytes) throw backlogged(name, limits);
    }
    this.limits = limits;
    this.#connection = connection;
    for (const { number: channel, updates, unconfirmed } of this.#pending) {
      for (const update of updates.values()) this.#post({ type: "update", connection, channel, update });
      for (const body of unconfirmed.bodies)
        this.#post({ type: "send", connection, channel, body, ttlMs: Infinity });
    }
  }

  /** The connection has ended. */
  interrupt(): void {
    if (this.#connection !== undefined)
      for (const pending of this.#pending) pending.inDoubt = pending.unconfirmed.bodies.length;
    this.#connection = undefined;
  }

  /** Returns each channel's messages that may or may not have arrived, which are not sent again. */
  giveUp(forGood: boolean): Uint8Array[][] {
    this.#closed ||= forGood;
    return this.#pending.map((pending) => {
      const bodies = pending.unconfirmed.giveUp(forGood ? Infinity : pending.inDoubt, forGood);
      pending.inDoubt = 0;
      return bodies;
    });
  }

  confirm(index: number, count: number): void {
    this.#pending[index]?.unconfirmed.confirm(count);
  }

  send(index: number, body: Uint8Array, ttlMs: number): void {
    const pending = this.#pending[index] as Pending;
    const { name, kind } = pending.channel;
    if (kind === "reliable") {
      if (this.#closed) throw new WeirError("ended", `cannot send on channel "${name}": the room is closed`);
      pending.unconfirmed.add(body, this.limits);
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
    return (this.#pending[index] as Pending).unconfirmed.delivered();
  }

  isFull(index: number): boolean {
    return isFull((this.#pending[index] as Pending).unconfirmed.bytes, this.limits);
  }
}
