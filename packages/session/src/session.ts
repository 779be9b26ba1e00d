import {
  type BytesPerSecond,
  type ConnectionOptions,
  decodePacket,
  type Micros,
  type Packet,
  PacketType,
} from "@weir/dccp";
import * as v from "valibot";
import type { Carrier } from "./carrier.ts";
import {
  decodeControl,
  defineMessage,
  encodeControl,
  type MessageType,
  readBody,
  textUpTo,
} from "./control.ts";
import { asWeirError, type ErrorCode, WeirError } from "./error.ts";
import { FIRST_OPENER_PORT, Flow, type FlowHost, type FlowSpec, type FlowUser } from "./flow.ts";
import { Heartbeat } from "./heartbeat.ts";
import type { PeerClock } from "./peer-clock.ts";
import { type Scheduler, Task } from "./scheduler.ts";
import { TokenBucket } from "./token-bucket.ts";

const MAX_REASON_LENGTH = 512;
/** Requests that overtook the hello, or came while it was being checked. */
const MAX_EARLY_REQUESTS = 8;
/** A datagram after this long without any shows that the path is back. */
const OUTAGE_SILENCE: Micros = 500_000;
/** A datagram's tag is its number in its flow, times this, plus the flow's port. */
const PORTS = FIRST_OPENER_PORT;

const Close = defineMessage(
  "close",
  v.object({ code: v.optional(textUpTo(32)), reason: v.optional(textUpTo(MAX_REASON_LENGTH)) }),
);

/** The last control message: why the session ends, or why there will be none. */
export function encodeClose(error: WeirError | undefined): Uint8Array {
  return encodeControl(Close, { code: error?.code, reason: error?.message.slice(0, MAX_REASON_LENGTH) });
}

export interface SessionOptions extends Pick<ConnectionOptions, "random" | "allocate"> {
  readonly carrier: Carrier;
  readonly scheduler: Scheduler;
  readonly side: "client" | "server";
  /** Who must agree to Quick-Start: `egress` to our requests, `ingress` to the peer's. */
  readonly quickStart?: Omit<NonNullable<ConnectionOptions["quickStart"]>, "rate">;
  /** Sees every DCCP packet. */
  readonly tap?: (packet: Uint8Array, direction: "in" | "out") => void;
  /** Control messages a second from the peer, with bursts of twice that. Unlimited by default. */
  readonly maxControlRate?: number;
  /** The session ends after this much silence. Default 10 s. */
  readonly idleTimeout?: Micros;
}

/** `error` is absent after an orderly close. */
export type CloseListener = (error: WeirError | undefined, byPeer: boolean) => void;

/** One peer on one carrier. Whatever its handlers throw ends this session and no other. */
export class Session {
  readonly carrier: Carrier;
  readonly scheduler: Scheduler;
  readonly side: "client" | "server";
  /** When anything last came from the peer. */
  lastHeardAt: Micros = 0;
  /** The peer has said that it is leaving for good. */
  hasEnded = false;
  /** Set as it closes, if its state is being kept for the peer to come back to. It counts against the limits meanwhile. */
  keptUntil: Promise<void> | undefined;
  /** Set by whoever has accepted messages for the peer, to take over `finish`. */
  finisher: ((error: WeirError) => Promise<void>) | undefined;
  readonly #options: SessionOptions;
  readonly #handlers = new Map<string, (message: unknown, now: Micros) => void>();
  readonly #flows = new Map<number, Flow>();
  readonly #earlyRequests = new Map<number, Packet>();
  readonly #tasks: Task[] = [];
  readonly #closeListeners: CloseListener[] = [];
  readonly #controlBudget: TokenBucket | undefined;
  readonly #heartbeat: Heartbeat;
  readonly #host: FlowHost;
  #provenListeners: (() => void)[] | undefined = [];
  #lastDatagramAt: Micros = Infinity;
  #closed = false;

  constructor(options: SessionOptions) {
    this.#options = options;
    this.carrier = options.carrier;
    this.scheduler = options.scheduler;
    this.side = options.side;
    this.lastHeardAt = this.scheduler.now();
    const rate = options.maxControlRate;
    this.#controlBudget = rate === undefined ? undefined : new TokenBucket(rate, 2 * rate);
    this.#heartbeat = new Heartbeat(this);
    this.#host = {
      scheduler: this.scheduler,
      carrier: this.carrier,
      random: options.random,
      allocate: this.carrier.allocate ?? options.allocate,
      quickStart: options.quickStart,
      maxPacketSize: () => Math.min(this.carrier.maxDatagramSize, this.#heartbeat.peerMaxDatagram),
      task: (run) => this.task(run),
      transmit: (packet, port = 0, number) =>
        this.#transmit(packet, number === undefined ? undefined : number * PORTS + port),
      onRoundTrip: () => this.#onRoundTrip(),
    };
    this.on(Close, ({ code, reason }) => {
      this.#end(code === undefined ? undefined : new WeirError(code as ErrorCode, reason ?? code), true);
    });
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** The server's clock, on the client. */
  get peerClock(): PeerClock {
    return this.#heartbeat.clock;
  }

  /** Starts hearing the peer. Attach handlers first; a client sends its hello first. */
  start(): void {
    const watchdog = this.task((now) => {
      const timeout = this.#options.idleTimeout ?? 10_000_000;
      const deadline = this.lastHeardAt + timeout;
      if (now >= deadline) throw new WeirError("timeout", `nothing heard for ${timeout / 1e6} s`);
      const beatAt = this.side === "client" ? this.#heartbeat.beat(now) : Infinity;
      this.scheduler.schedule(watchdog, Math.min(deadline, beatAt));
    });
    if (!this.#closed) this.scheduler.schedule(watchdog, this.scheduler.now());
    this.carrier.listen({
      onDatagram: (bytes) => this.#guard(this.#onDatagram, bytes),
      onControl: (bytes) => this.#guard(this.#onControl, bytes),
      onDatagramLost: (tag, sentAt) => this.#flows.get(tag % PORTS)?.onLost(Math.floor(tag / PORTS), sentAt),
      onPathChange: () => this.#guard(this.#onPathChange, this.scheduler.now()),
      onClose: (cause) => this.#end(new WeirError("network", cause), true),
    });
  }

  /** One handler for each type. Types without one are ignored, so that a later release can add some. */
  on<Body>(kind: MessageType<Body>, handler: (body: Body, now: Micros) => void): void {
    this.#handlers.set(kind.type, (message, now) => handler(readBody(kind, message), now));
  }

  send<Body>(kind: MessageType<Body>, body: NoInfer<Body>): void {
    if (!this.#closed) this.carrier.sendControl(encodeControl(kind, body));
  }

  openFlow(spec: FlowSpec, user: FlowUser, quickStartRate?: BytesPerSecond): Flow {
    const flow = new Flow(this.#host, spec, user);
    this.#flows.set(spec.port, flow);
    flow.open(quickStartRate);
    return flow;
  }

  /** The flow opens when the peer asks, and `user` hears nothing before this returns. */
  acceptFlow(spec: FlowSpec, user: FlowUser): Flow {
    const flow = new Flow(this.#host, spec, user);
    this.#flows.set(spec.port, flow);
    const request = this.#earlyRequests.get(spec.port);
    if (request) {
      this.#earlyRequests.delete(spec.port);
      this.scheduler.schedule(
        this.task((now) => flow.receive(request, now)),
        this.scheduler.now(),
      );
    }
    return flow;
  }

  /** A task that lasts as long as the session: make it once, and schedule it often. */
  task(run: (now: Micros) => void): Task {
    const task = new Task((now) => this.#guard(run, now));
    this.#tasks.push(task);
    return task;
  }

  /** Calls `listener` once datagrams have made a round trip. */
  onProven(listener: () => void): void {
    if (this.#provenListeners) this.#provenListeners.push(listener);
    else listener();
  }

  onClose(listener: CloseListener): void {
    this.#closeListeners.push(listener);
  }

  /** Tells the peer why, then closes the carrier. */
  close(error?: WeirError): void {
    if (!this.#closed) this.carrier.sendControl(encodeClose(error));
    this.#end(error, false);
  }

  /** Like `close`, but what was accepted for the peer is delivered first. */
  async finish(error: WeirError): Promise<void> {
    await (this.finisher ? this.finisher(error) : this.close(error));
  }

  #guard<Argument>(work: (argument: Argument) => void, argument: Argument): void {
    if (this.#closed) return;
    try {
      work(argument);
    } catch (cause) {
      this.close(asWeirError(cause, "internal"));
    }
  }

  readonly #onControl = (bytes: Uint8Array): void => {
    const now = this.scheduler.now();
    this.lastHeardAt = now;
    if (this.#controlBudget?.take(now) === false) {
      throw new WeirError("limit", `more than ${this.#options.maxControlRate} control messages a second`);
    }
    const message = decodeControl(bytes);
    this.#handlers.get(message.type)?.(message, now);
  };

  readonly #onDatagram = (bytes: Uint8Array): void => {
    const now = this.scheduler.now();
    // Before decoding, since the probes that a client sends into a silence are not DCCP.
    if (now - this.#lastDatagramAt > OUTAGE_SILENCE)
      for (const flow of this.#flows.values()) flow.onPathBack(now);
    this.#lastDatagramAt = now;
    const packet = decodePacket(bytes);
    if (!packet) return;
    this.lastHeardAt = now;
    this.#options.tap?.(bytes, "in");
    const port = packet.destinationPort < FIRST_OPENER_PORT ? packet.destinationPort : packet.sourcePort;
    const flow = this.#flows.get(port);
    if (flow) flow.receive(packet, now);
    else if (packet.type === PacketType.Request && this.#earlyRequests.size < MAX_EARLY_REQUESTS) {
      this.#earlyRequests.set(port, packet);
    }
  };

  readonly #onPathChange = (now: Micros): void => {
    for (const flow of this.#flows.values()) flow.onPathChange(now);
  };

  #transmit(packet: Uint8Array, tag: number | undefined): void {
    if (this.#closed) return;
    this.#options.tap?.(packet, "out");
    this.carrier.sendDatagram(packet, tag);
  }

  #onRoundTrip(): void {
    const listeners = this.#provenListeners ?? [];
    this.#provenListeners = undefined;
    for (const listener of listeners) listener();
  }

  #end(error: WeirError | undefined, byPeer: boolean): void {
    if (this.#closed) return;
    this.#closed = true;
    for (const task of this.#tasks) this.scheduler.retire(task);
    this.carrier.close();
    for (const listener of this.#closeListeners.splice(0)) listener(error, byPeer);
  }
}
