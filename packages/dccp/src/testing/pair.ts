import { Connection } from "../connection/connection.ts";
import { resetFor } from "../connection/reset.ts";
import type { ConnectionOptions } from "../connection/types.ts";
import type { Micros, Random } from "../units.ts";
import { decodePacket } from "../wire/codec.ts";
import { readUint, writeUint } from "../wire/integers.ts";
import { type Packet, PacketType, ResetCode } from "../wire/packet.ts";

/** A Lehmer generator: plenty for tests. */
export function seeded(seed: number): Random {
  const modulus = 2 ** 31 - 1;
  let state = 1 + ((Math.abs(seed) * 7919 + 104729) % (modulus - 1));
  return () => {
    state = (state * 48271) % modulus;
    return (state - 1) / (modulus - 1);
  };
}

export function optionsWith(overrides: Partial<ConnectionOptions> = {}): ConnectionOptions {
  const defaults = { localPort: 1, remotePort: 2, serviceCode: 7, sendCcid: 3, maxPacketSize: 1048 } as const;
  return { ...defaults, random: seeded(1), handler: { onData: () => {} }, ...overrides };
}

/** An application: always has data, or queues `sizes` every `period`. */
export type TestTraffic = "greedy" | { period: Micros; sizes: (tick: number) => number[] };

/** Gives each copy's delay; none for a lost packet. It may change the packet. */
export type TestLink = (packet: Packet, now: Micros) => Micros[];

export class DccpEnd {
  connection!: Connection;
  source: TestTraffic | undefined;
  link: TestLink;
  /** Everything it sent. */
  readonly sent: { packet: Packet; time: Micros }[] = [];
  /** The numbers of the payloads it got, in order of arrival. */
  readonly received: number[] = [];
  /** How long each payload waited for `sendAt`. */
  readonly waits: Micros[] = [];
  readonly closeReasons: string[] = [];
  readonly queue: { size: number; since: Micros }[] = [];
  openedAt: Micros | undefined;
  onData: (() => void) | undefined;
  nextTickAt: Micros = 0;
  ticks = 0;
  payloads = 0;

  constructor(link: TestLink) {
    this.link = link;
  }

  /** What it sent of one type, or with one option, from `since` on. */
  find({ type, option, since = 0 }: { type?: PacketType; option?: number; since?: Micros }): DccpEnd["sent"] {
    return this.sent.filter(
      ({ packet, time }) =>
        time >= since &&
        (type === undefined || packet.type === type) &&
        (option === undefined || packet.options.some((candidate) => candidate.type === option)),
    );
  }

  /** Payload bytes a second. */
  sendRate(from: Micros, to: Micros): number {
    const within = this.sent.filter(({ time }) => time >= from && time < to);
    return (within.reduce((sum, { packet }) => sum + packet.payload.length, 0) * 1e6) / (to - from);
  }
}

interface PairOptions {
  rtt?: Micros;
  seed?: number;
  both?: Partial<ConnectionOptions>;
  client?: Partial<ConnectionOptions>;
  server?: Partial<ConnectionOptions>;
}

/** A client and a server in virtual time, joined by links that a test can replace. */
export class Pair {
  now: Micros = 0;
  readonly client: DccpEnd;
  readonly server: DccpEnd;
  readonly random: Random;
  readonly delay: Micros;
  readonly #serverOptions: ConnectionOptions;
  /** Soonest first. */
  readonly #inTransit: { time: Micros; to: DccpEnd; packet: Packet }[] = [];

  constructor({ rtt = 100e3, seed = 1, both, client, server }: PairOptions = {}) {
    this.delay = rtt / 2;
    this.random = seeded(seed);
    this.client = new DccpEnd(this.lossy(0));
    this.server = new DccpEnd(this.lossy(0));
    this.#serverOptions = this.#optionsFor(this.server, { localPort: 2, remotePort: 1, ...both, ...server });
    this.client.connection = Connection.connect(this.#optionsFor(this.client, { ...both, ...client }), 0);
  }

  lossy(rate: number): TestLink {
    return () => (this.random() < rate ? [] : [this.delay]);
  }

  /** A tail-drop queue of `limit` in front of `rate` bytes of payload a second. */
  bottleneck(rate: number, limit: Micros): TestLink {
    let freeAt = 0;
    return (packet, now) => {
      if (freeAt - now > limit) return [];
      freeAt = Math.max(freeAt, now) + (packet.payload.length * 1e6) / rate;
      return [freeAt - now + this.delay];
    };
  }

  run(duration: Micros): this {
    const end = this.now + duration;
    for (;;) {
      const wake = Math.min(this.#drive(this.client, this.server), this.#drive(this.server, this.client));
      if (!(wake > this.now)) throw new Error(`A connection asks to be woken at ${wake}, at ${this.now}`);
      const next = Math.min(wake, this.#inTransit[0]?.time ?? wake);
      if (next > end) break;
      this.now = next;
      const arrival = this.#inTransit[0];
      if (arrival && arrival.time <= next) this.#deliver(this.#inTransit.shift() as typeof arrival);
    }
    this.now = end;
    return this;
  }

  #deliver({ to, packet }: { to: DccpEnd; packet: Packet }): void {
    if (to.connection) to.connection.receive(packet, this.now);
    else if (packet.type === PacketType.Request)
      to.connection = Connection.accept(packet, this.#serverOptions, this.now);
    else this.#transmit(to, this.client, resetFor(packet, ResetCode.NoConnection));
  }

  #drive(from: DccpEnd, to: DccpEnd): Micros {
    const { connection, source, queue } = from;
    const { now } = this;
    if (!connection) return Number.POSITIVE_INFINITY;
    while (this.#transmit(from, to, connection.poll(now)));
    const periodic = typeof source === "object" && from.openedAt !== undefined;
    if (periodic && now >= from.nextTickAt) {
      queue.push(...source.sizes(from.ticks++).map((size) => ({ size, since: now })));
      from.nextTickAt = now + source.period;
    }
    const hasData = (): boolean => source === "greedy" || queue.length > 0;
    while (hasData() && connection.sendAt(now) <= now) {
      const item = queue.shift();
      if (item) from.waits.push(now - item.since);
      const payload = new Uint8Array(item?.size ?? connection.maxPayload);
      writeUint(payload, 0, 4, from.payloads++);
      this.#transmit(from, to, connection.send(now, payload));
    }
    if (connection.sendAt(now) <= now) connection.onDrained(now);
    while (this.#transmit(from, to, connection.poll(now)));
    const never = Number.POSITIVE_INFINITY;
    return Math.min(
      connection.wakeAt,
      hasData() ? connection.sendAt(now) : never,
      periodic ? from.nextTickAt : never,
    );
  }

  #transmit(from: DccpEnd, to: DccpEnd, bytes: Uint8Array | undefined): boolean {
    if (!bytes) return false;
    const packet = decodePacket(bytes);
    if (!packet || bytes.length > (from.connection?.maxPacketSize ?? 576))
      throw new Error("A bad packet was sent");
    from.sent.push({ packet, time: this.now });
    for (const delay of from.link(packet, this.now)) {
      const time = this.now + delay;
      this.#inTransit.splice(this.#inTransit.findLastIndex((other) => other.time <= time) + 1, 0, {
        time,
        to,
        packet,
      });
    }
    return true;
  }

  #optionsFor(end: DccpEnd, overrides: Partial<ConnectionOptions>): ConnectionOptions {
    const handler = {
      onOpen: (now: Micros): void => {
        end.openedAt = now;
      },
      onData: (payload: Uint8Array): void => {
        end.received.push(readUint(payload, 0, 4));
        end.onData?.();
      },
      onClose: (reason: string): void => void end.closeReasons.push(reason),
    };
    return optionsWith({ random: this.random, ...overrides, handler: { ...overrides.handler, ...handler } });
  }
}
