import type { Micros } from "../units.ts";
import { type Packet, PacketType, ResetCode } from "../wire/packet.ts";
import type { Violation } from "../wire/received-options.ts";
import type { ConnectionOptions, ConnectionState } from "./types.ts";

type Backoff = NonNullable<ConnectionOptions["handshakeTimeout"]>;

const MSL: Micros = 120e6;
const REQUEST_BACKOFF: Backoff = { initial: 1e6, max: 64e6, giveUp: 180e6 };
const PARTOPEN_BACKOFF: Backoff = { initial: 200e3, max: 64e6, giveUp: 4 * MSL };
/** A smaller RTT would only repeat a Close before the peer has run. */
const MIN_CLOSE_INTERVAL: Micros = 10e3;
const NEVER = Number.POSITIVE_INFINITY;

const REPEATED_PACKET: Partial<Record<ConnectionState, PacketType>> = {
  request: PacketType.Request,
  respond: PacketType.Response,
  partopen: PacketType.Ack,
  open: PacketType.Ack,
  closereq: PacketType.CloseReq,
  closing: PacketType.Close,
};

/** The states of RFC 4340 §8.4, the packet that each one sends, and its timers. */
export class Lifecycle {
  state: ConnectionState = "closed";
  /** The Reset that ends the connection, until it is sent. */
  pendingReset: Violation | undefined;
  /** Why the connection ended, until the application is told. */
  closeReason: string | undefined;
  readonly #isServer: boolean;
  readonly #backoff: Backoff | undefined;
  #sendAt: Micros = NEVER;
  #interval: Micros = NEVER;
  #maxInterval: Micros = NEVER;
  #giveUpAt: Micros = NEVER;
  /** OSR: the packet that opened the connection. */
  #openedBy = NEVER;

  constructor(isServer: boolean, backoff: Backoff | undefined, now: Micros) {
    this.#isServer = isServer;
    this.#backoff = backoff;
    if (isServer)
      this.#enter("respond", { ...(backoff ?? PARTOPEN_BACKOFF), initial: NEVER, max: NEVER }, now);
    else this.#enter("request", backoff ?? REQUEST_BACKOFF, now);
  }

  get wakeAt(): Micros {
    return this.pendingReset ? Number.NEGATIVE_INFINITY : Math.min(this.#sendAt, this.#giveUpAt);
  }

  get transfers(): boolean {
    return this.state === "open" || this.state === "partopen";
  }

  get ended(): boolean {
    return this.state === "closed" || this.state === "timewait";
  }

  /** Runs the timers, and gives the type of the packet that this state now owes. */
  poll(now: Micros): PacketType | undefined {
    if (now >= this.#giveUpAt) {
      if (this.state === "timewait") this.#enter("closed", undefined, now);
      else this.reset({ code: ResetCode.Aborted, data: 0 }, "timed out", now);
    }
    if (this.pendingReset) return PacketType.Reset;
    if (now < this.#sendAt) return undefined;
    this.#sendAt = now + this.#interval;
    this.#interval = Math.min(2 * this.#interval, this.#maxInterval);
    return REPEATED_PACKET[this.state];
  }

  /** Sends this state's packet again, without waiting for its timer. */
  repeat(): void {
    this.#sendAt = Number.NEGATIVE_INFINITY;
  }

  /** Step 7 of §8.5. */
  isUnexpected(type: PacketType, index: number): boolean {
    if (type === PacketType.Request) return !this.#isServer || index >= this.#openedBy;
    if (type === PacketType.Response) return this.#isServer || index >= this.#openedBy;
    if (type === PacketType.CloseReq) return this.#isServer;
    return type === PacketType.Data && this.state === "respond";
  }

  /** Steps 9 to 14 of §8.5. */
  onPacket(packet: Packet, index: number, rtt: Micros, now: Micros): void {
    const { type } = packet;
    if (type === PacketType.Reset) {
      const expected = packet.resetCode === ResetCode.Closed || this.state === "closing";
      this.closeReason = expected ? "closed" : `reset by peer: ${describeReset(packet.resetCode)}`;
      this.#enter("timewait", undefined, now);
      this.#giveUpAt = now + 2 * MSL;
    } else if (type === PacketType.Close) {
      this.reset({ code: ResetCode.Closed, data: 0 }, "closed", now);
    } else if (type === PacketType.CloseReq) {
      if (this.state === "closing") this.repeat();
      else this.#startClosing("closing", rtt, now);
    } else if (this.state === "request") {
      this.#enter("partopen", this.#backoff ?? PARTOPEN_BACKOFF, now);
    } else if (this.state === "respond" || this.state === "partopen") {
      if (type <= PacketType.Response) this.repeat();
      else if (type !== PacketType.Sync || this.#isServer) this.#open(index, now);
    }
  }

  close(rtt: Micros, now: Micros): void {
    if (this.transfers) this.#startClosing(this.#isServer ? "closereq" : "closing", rtt, now);
    else if (this.state === "request" || this.state === "respond") {
      this.reset({ code: ResetCode.Aborted, data: 0 }, "closed", now);
    }
  }

  reset(violation: Violation, reason: string, now: Micros): void {
    if (this.ended) return;
    this.pendingReset = violation;
    this.closeReason = reason;
    this.#enter("closed", undefined, now);
  }

  #open(index: number, now: Micros): void {
    this.#openedBy = index;
    this.#enter("open", undefined, now);
    // Only a packet from the server takes the client out of PARTOPEN.
    if (this.#isServer) this.repeat();
  }

  #startClosing(state: "closereq" | "closing", rtt: Micros, now: Micros): void {
    const initial = Math.max(2 * rtt, MIN_CLOSE_INTERVAL);
    this.#enter(state, { ...(this.#backoff ?? REQUEST_BACKOFF), initial }, now);
  }

  #enter(state: ConnectionState, backoff: Backoff | undefined, now: Micros): void {
    this.state = state;
    this.#sendAt = backoff ? Number.NEGATIVE_INFINITY : NEVER;
    this.#interval = backoff?.initial ?? NEVER;
    this.#maxInterval = backoff?.max ?? NEVER;
    this.#giveUpAt = now + (backoff?.giveUp ?? NEVER);
  }
}

/** "bad service code", for ResetCode.BadServiceCode. */
export function describeReset(code: number): string {
  const name = Object.entries(ResetCode).find(([, value]) => value === code)?.[0];
  return name?.replace(/(?!^)[A-Z]/g, " $&").toLowerCase() ?? `code ${code}`;
}
