import type { Ccid, Micros } from "@weir/dccp";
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
  Receipts,
  type Session,
  type Terms,
  TokenBucket,
  type Update,
  WeirError,
} from "@weir/session";
import type { Identity, Peer } from "./types.ts";

/** How long a member that is sent away has to confirm its reliable messages. */
const LINGER: Micros = 2_000_000;
/** Bytes of reliable messages that a member may send while the room is behind: ample for talk and commands. */
const ALLOWANCE = { perSecond: 4000, burst: 16_000 };

/** What a member needs of its room. */
export interface MemberHost {
  readonly terms: Terms;
  readonly ccid: Ccid | undefined;
  readonly handles: readonly Pick<Handle, "channel" | "listeners" | "checkDrained">[];
  /** Whether reliable messages are piling up for any member, on any node. */
  isBehind(): boolean;
  /** Called once. The connection may last a little longer. */
  onLeave(error: WeirError | undefined): void;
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
  readonly #receipts: Receipts[];
  readonly #allowance = new TokenBucket(ALLOWANCE.perSecond, ALLOWANCE.burst);
  readonly #closed = Promise.withResolvers<void>();
  #hasLeft = false;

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
      delivered: (channel) => this.delivered(channel),
    };
    this.#receipts = room.handles.map(() => new Receipts());
    this.#handles = room.handles.map(({ channel }, number) => new Handle(channel, number, outlet));
    this.channels = handlesByName(this.#handles);
    this.#flow = new ChannelFlow(session, room.ccid);
    this.#flow.start(room.terms, {
      onMessage: (channel, payload) => this.#receive(channel, undefined, payload),
      onChange: (channel, key, payload) => this.#receive(channel, key, payload),
      onConfirmed: (channel, count) => {
        this.#receipts[channel]?.onConfirmed(count);
        this.#checkDrained(channel);
      },
      // What would go unheard must not be confirmed.
      mayTake: (bytes) =>
        !this.#hasLeft && (this.#allowance.take(session.scheduler.now(), bytes) || !room.isBehind()),
    });
    session.finisher = (error) => this.dismiss(error);
    session.onClose((error) => {
      for (const receipts of this.#receipts) receipts.onInterrupted(true);
      this.#leave(error);
      this.#closed.resolve();
    });
  }

  get stats(): ChannelStats {
    return this.#flow.stats;
  }

  budget(ticksPerSecond: number): number {
    return budgetOf(this.stats.rate, ticksPerSecond);
  }

  close(reason = "the server closed the connection"): void {
    void this.dismiss(new WeirError("ended", String(reason)));
  }

  /** Leaves the room at once. The connection ends when its reliable messages have arrived, and then this resolves. */
  dismiss(error: WeirError): Promise<void> {
    const session = this.#session;
    if (this.#hasLeft) return this.#closed.promise;
    const end = (): void => session.close(error);
    const unsettled = this.#receipts.filter(({ isSettled }) => !isSettled);
    session.scheduler.schedule(session.task(end), session.scheduler.now() + LINGER);
    this.#leave(error);
    if (unsettled.length === 0) end();
    else void Promise.all(unsettled.map((receipts) => receipts.delivered())).then(end);
    return this.#closed.promise;
  }

  delivered(channel: number): Promise<boolean> {
    return (this.#receipts[channel] as Receipts).delivered();
  }

  /** Queues a message or an update. Returns the error, if this member cannot take it. */
  offer(channel: number, data: Uint8Array | Update, ttlMs?: number): WeirError | undefined {
    const receipts =
      this.#handles[channel]?.channel.kind === "reliable" ? this.#receipts[channel] : undefined;
    if (this.#hasLeft) return void receipts?.onDropped();
    receipts?.onSent();
    try {
      if (data instanceof Uint8Array) this.#flow.send(channel, data, ttlMs);
      else this.#flow.update(channel, data);
      return undefined;
    } catch (error) {
      if (!(error instanceof WeirError)) throw error;
      // Falling behind is the path's fault, so it gets a code after which clients come back.
      return receipts ? new WeirError("timeout", error.message) : error;
    }
  }

  isFull(channel: number): boolean {
    return !this.#hasLeft && isFull(this.#flow.buffered(channel), this.#room.terms.limits);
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
    if (this.#hasLeft) return;
    const handle = this.#handles[number] as Handle;
    const value = payload && decodeValue(handle.channel, payload);
    if (key !== undefined) handle.store(key, value);
    const args = key === undefined ? [value] : [key, value];
    const onError = (cause: unknown): void => this.failInHandler(`channel "${handle.channel.name}"`, cause);
    handle.listeners.emit(args, onError);
    // After its leave event, a member is heard no more.
    if (!this.#hasLeft) this.#room.handles[number]?.listeners.emit([...args, this], onError);
  }

  #leave(error: WeirError | undefined): void {
    if (this.#hasLeft) return;
    this.#hasLeft = true;
    for (const channel of this.#handles.keys()) this.#checkDrained(channel);
    this.#room.onLeave(error);
  }

  #checkDrained(channel: number): void {
    this.#handles[channel]?.checkDrained();
    this.#room.handles[channel]?.checkDrained();
  }
}
