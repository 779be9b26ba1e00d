import type { Ccid } from "@weir/dccp";
import {
  budgetOf,
  ChannelFlow,
  type ChannelHandles,
  type ChannelStats,
  type Channels,
  decodeValue,
  Handle,
  handlesByName,
  isFull,
  type Outlet,
  type Session,
  type Terms,
  type Update,
  WeirError,
} from "@weir/session";
import type { Identity, Peer } from "./types.ts";

/** What a member needs of its room. */
export interface MemberHost {
  readonly terms: Terms;
  readonly ccid: Ccid | undefined;
  readonly handles: readonly Pick<Handle, "channel" | "listeners" | "checkDrained">[];
}

/** A room's end of one connection. Whatever goes wrong here ends that connection alone. */
export class Member<C extends Channels> implements Peer<C> {
  readonly id: string;
  readonly address: string;
  readonly params: Identity["params"];
  readonly claims: Identity["claims"];
  readonly channels: ChannelHandles<C>;
  readonly #session: Session;
  readonly #room: MemberHost;
  readonly #flow: ChannelFlow;
  readonly #handles: Handle[];

  constructor(session: Session, identity: Identity, room: MemberHost) {
    this.id = identity.id;
    this.address = identity.address;
    this.params = identity.params;
    this.claims = identity.claims;
    this.#session = session;
    this.#room = room;
    const outlet: Outlet = {
      limits: room.terms.limits,
      send: (channel, body, ttlMs) => this.fail(this.offer(channel, body, ttlMs)),
      update: (channel, update) => this.fail(this.offer(channel, update)),
      isFull: (channel) => this.isFull(channel),
    };
    this.#handles = room.handles.map(({ channel }, number) => new Handle(channel, number, outlet));
    this.channels = handlesByName(this.#handles);
    this.#flow = new ChannelFlow(session, room.ccid);
    this.#flow.start(room.terms, {
      onMessage: (channel, payload) => this.#receive(channel, undefined, payload),
      onChange: (channel, key, payload) => this.#receive(channel, key, payload),
      onConfirmed: (channel) => this.#checkDrained(channel),
    });
    session.onClose(() => {
      for (const channel of this.#handles.keys()) this.#checkDrained(channel);
    });
  }

  get stats(): ChannelStats {
    return this.#flow.stats;
  }

  budget(ticksPerSecond: number): number {
    return budgetOf(this.stats.rate, ticksPerSecond);
  }

  close(reason = "the server closed the connection"): void {
    this.fail(new WeirError("ended", String(reason)));
  }

  /** Queues a message or an update. Returns the error, if this member cannot take it. */
  offer(channel: number, data: Uint8Array | Update, ttlMs?: number): WeirError | undefined {
    if (this.#session.closed) return undefined;
    try {
      if (data instanceof Uint8Array) this.#flow.send(channel, data, ttlMs);
      else this.#flow.update(channel, data);
      return undefined;
    } catch (error) {
      if (error instanceof WeirError) return error;
      throw error;
    }
  }

  isFull(channel: number): boolean {
    return !this.#session.closed && isFull(this.#flow.buffered(channel), this.#room.terms.limits);
  }

  fail(error: WeirError | undefined): void {
    if (error) this.#session.close(error);
  }

  /** What was thrown may hold the server's secrets, so the client hears it only if it is a WeirError. */
  failInHandler(event: string, cause: unknown): void {
    const message = `the server's handler for ${event} threw`;
    this.fail(cause instanceof WeirError ? cause : new WeirError("handler", message, { cause }));
  }

  #receive(number: number, key: string | undefined, payload: Uint8Array | undefined): void {
    if (this.#session.closed) return;
    const handle = this.#handles[number] as Handle;
    const value = payload && decodeValue(handle.channel, payload);
    if (key !== undefined) handle.store(key, value);
    const args = key === undefined ? [value] : [key, value];
    const onError = (cause: unknown): void => this.failInHandler(`channel "${handle.channel.name}"`, cause);
    handle.listeners.emit(args, onError);
    // After its leave event, a member is heard no more.
    if (!this.#session.closed) this.#room.handles[number]?.listeners.emit([...args, this], onError);
  }

  #checkDrained(channel: number): void {
    this.#handles[channel]?.checkDrained();
    this.#room.handles[channel]?.checkDrained();
  }
}
