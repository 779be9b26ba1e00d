import type { Micros } from "@weir/dccp";
import { QuicError, TransportError } from "../errors.ts";
import { isLong, KEY_PHASE } from "../wire/header.ts";
import {
  type AeadLimits,
  type HeaderKey,
  numberSizeOf,
  type PayloadKey,
  type Secret,
  SUITES,
} from "./keys.ts";

/** The keys for what we send at one encryption level. */
export class Sealer {
  /** How many key updates there have been. */
  phase = 0;
  /** The first packet number of this phase. */
  phaseBeganAt = Infinity;
  readonly #limit: number;
  readonly #header: HeaderKey;
  #secret: Secret;
  #key: PayloadKey;
  #sealed = 0;

  constructor(secret: Secret, limits: AeadLimits = SUITES[secret.suite]) {
    this.#limit = limits.confidentiality;
    this.#secret = secret;
    this.#header = secret.headerKey();
    this.#key = secret.payloadKey();
  }

  /** Half of the key's life is over, which leaves ample time to update it. */
  get worn(): boolean {
    return this.#sealed >= this.#limit / 2;
  }

  /** The key may protect nothing more but the close (RFC 9001 §6.6). */
  get spent(): boolean {
    return this.#sealed >= this.#limit - 1;
  }

  /** `end` is after the room for the tag. */
  seal(number: number, bytes: Uint8Array, start: number, numberAt: number, end: number): void {
    if (this.#sealed++ === 0) this.phaseBeganAt = number;
    if (this.phase & 1) (bytes[start] as number) |= KEY_PHASE;
    this.#key.seal(number, bytes, start, numberAt + numberSizeOf(bytes, start), end);
    this.#header.protect(bytes, start, numberAt);
  }

  update(): void {
    this.#key.free();
    this.#secret = this.#secret.next();
    this.#key = this.#secret.payloadKey();
    this.#sealed = 0;
    this.phaseBeganAt = Infinity;
    this.phase++;
  }

  free(): void {
    this.#key.free();
    this.#header.free();
  }
}

/** The keys for what the peer sends at one encryption level. It follows key updates (RFC 9001 §6). */
export class Opener {
  phase = 0;
  /** When the last phase's key may go. */
  previousUntil: Micros = Infinity;
  readonly #integrityLimit: number;
  readonly #header: HeaderKey;
  #previous: PayloadKey | undefined;
  #current: PayloadKey;
  /** Made ahead of need, so that timing does not give the Key Phase bit away (§6.3). */
  #next: { secret: Secret; key: PayloadKey } | undefined;
  #lowestInPhase = Infinity;
  #forgeries = 0;

  constructor(secret: Secret, updates: boolean, limits: AeadLimits = SUITES[secret.suite]) {
    this.#integrityLimit = limits.integrity;
    this.#header = secret.headerKey();
    this.#current = secret.payloadKey();
    if (updates) this.#prepare(secret);
  }

  /** Unprotects a packet in place. Gives its number, or -1 if it is not authentic. */
  open(bytes: Uint8Array, start: number, numberAt: number, end: number, largest: number): number {
    const number = this.#header.unprotect(bytes, start, numberAt, end, largest);
    if (number < 0) return -1;
    const flipped = !isLong(bytes, start) && ((bytes[start] as number) & KEY_PHASE) >> 2 !== (this.phase & 1);
    const old = number < this.#lowestInPhase ? this.#previous : undefined;
    const next = this.#next;
    const key = flipped ? (old ?? next?.key) : this.#current;
    if (!key?.open(number, bytes, start, numberAt + numberSizeOf(bytes, start), end)) {
      if (++this.#forgeries <= this.#integrityLimit) return -1;
      throw new QuicError(TransportError.AeadLimitReached, "too many packets were forged");
    }
    if (key === next?.key) {
      if (number < largest) throw new QuicError(TransportError.KeyUpdate, "a newer packet had older keys");
      this.forgetPrevious();
      this.#previous = this.#current;
      this.#current = key;
      this.#prepare(next.secret);
      this.#lowestInPhase = Infinity;
      this.phase++;
    }
    if (key === this.#current && number < this.#lowestInPhase) this.#lowestInPhase = number;
    return number;
  }

  forgetPrevious(): void {
    this.#previous?.free();
    this.#previous = undefined;
    this.previousUntil = Infinity;
  }

  free(): void {
    for (const key of [this.#header, this.#previous, this.#current, this.#next?.key]) key?.free();
  }

  #prepare(current: Secret): void {
    const secret = current.next();
    this.#next = { secret, key: secret.payloadKey() };
  }
}
