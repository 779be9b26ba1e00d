import type { Micros } from "@weir/dccp";
import { type Crypto, Level } from "../crypto.ts";
import { DEFAULT_PARAMETERS, type Parameters } from "../wire/parameters.ts";
import { LocalIds, PeerIds } from "./connection-ids.ts";
import { IDLE_TIMEOUT } from "./limits.ts";
import { Paths } from "./paths.ts";
import { Recovery } from "./recovery.ts";
import type { Shared } from "./shared.ts";
import { Space } from "./space.ts";
import { Streams } from "./streams.ts";
import type { QuicConnectionHandler, QuicConnectionOptions } from "./types.ts";

/** What the parts of one connection share. */
export class State implements Shared {
  readonly options: QuicConnectionOptions;
  readonly crypto: Crypto;
  readonly handler: QuicConnectionHandler;
  readonly isServer: boolean;
  readonly application = new Space(Level.Application);
  readonly spaces = [new Space(Level.Initial), new Space(Level.Handshake), this.application] as const;
  /** Those that are not discarded. */
  live: readonly Space[] = this.spaces;
  readonly localIds: LocalIds;
  readonly peerIds: PeerIds;
  readonly paths: Paths;
  readonly streams: Streams;
  readonly recovery: Recovery;
  peer: Readonly<Parameters> = DEFAULT_PARAMETERS;
  /** The handshake is complete, and confirmed (RFC 9001 §4.1.1, §4.1.2). */
  complete = false;
  confirmed = false;
  /** From a Retry, for a client's Initial packets. */
  token: Uint8Array | undefined;
  #activeAt: Micros = 0;
  #elicitedSinceHeard = false;

  constructor(options: QuicConnectionOptions, handler: QuicConnectionHandler, now: Micros) {
    this.options = options;
    this.crypto = options.crypto;
    this.handler = handler;
    this.isServer = options.opening !== undefined;
    this.#activeAt = now;
    this.localIds = new LocalIds(options.ids, this.application.outbox);
    this.peerIds = new PeerIds(this.application.outbox);
    this.paths = new Paths(this);
    this.streams = new Streams(this);
    this.recovery = new Recovery(this, now);
  }

  /** RFC 9000 §10.1. */
  get idleAt(): Micros {
    const agreed = Math.min(IDLE_TIMEOUT, 1000 * this.peer.maxIdleTimeout || Infinity);
    return this.#activeAt + Math.max(agreed, 3 * this.recovery.probeTimeout);
  }

  onHeard(now: Micros): void {
    this.#activeAt = now;
    this.#elicitedSinceHeard = false;
  }

  onElicited(now: Micros): void {
    if (!this.#elicitedSinceHeard) this.#activeAt = now;
    this.#elicitedSinceHeard = true;
  }

  /** RFC 9001 §4.9. */
  discard(level: Level): void {
    const space = this.spaces[level];
    if (space.discarded) return;
    space.discarded = true;
    this.live = this.live.filter((other) => other !== space);
    space.freeKeys();
    this.recovery.forget(space);
  }
}
