import type { Micros } from "@weir/dccp";
import type { SocketAddress } from "../connection/types.ts";
import type { Crypto } from "../crypto.ts";
import { encode, fromLatin1, QuicReader } from "../wire/bytes.ts";
import { MAX_ID_SIZE, RESET_TOKEN_SIZE } from "../wire/header.ts";

/** A Retry's token may be used for this long, as the client repeats its Initial packets (RFC 9000 §8.1.4). */
const RETRY_LIFE: Micros = 10_000_000;
const PROOF_SIZE = 16;
/** Marks a token as one of our Retries, and not another server's NEW_TOKEN (§8.1.1). */
const RETRY_MARK = 0x2a;

/** What a server hands out so that it need not remember. Each is HKDF's output for a key of its own. */
export class Tokens {
  readonly #crypto: Crypto;
  readonly #resetKey: Uint8Array;
  readonly #retryKey: Uint8Array;

  constructor(crypto: Crypto, resetKey: Uint8Array) {
    this.#crypto = crypto;
    this.#resetKey = resetKey;
    this.#retryKey = crypto.randomBytes(32);
  }

  /** §10.3.2. */
  reset(id: Uint8Array): Uint8Array {
    return this.#crypto.expand("sha256", this.#resetKey, id, RESET_TOKEN_SIZE);
  }

  /** For a client that wrote to `original`, and is told to write to `replacement`. */
  retry(from: SocketAddress, original: Uint8Array, replacement: Uint8Array, now: Micros): Uint8Array {
    const claim = encode(RETRY_MARK, Math.floor(now + RETRY_LIFE), original);
    return encode(claim, this.#proof(claim, from, replacement));
  }

  isRetry(token: Uint8Array): boolean {
    return (
      token[0] === RETRY_MARK && token.length > PROOF_SIZE && token.length <= 9 + MAX_ID_SIZE + PROOF_SIZE
    );
  }

  /** Gives `original`, if `retry` made this token for this client, and lately. */
  redeem(
    token: Uint8Array,
    from: SocketAddress,
    destination: Uint8Array,
    now: Micros,
  ): Uint8Array | undefined {
    const claim = token.subarray(0, -PROOF_SIZE);
    if (!this.#crypto.equal(token.subarray(-PROOF_SIZE), this.#proof(claim, from, destination)))
      return undefined;
    const reader = new QuicReader(claim, 1);
    return now <= reader.varint() ? reader.copy(reader.remaining) : undefined;
  }

  #proof(claim: Uint8Array, { address, port }: SocketAddress, id: Uint8Array): Uint8Array {
    const facts = encode(claim.length, claim, id.length, id, port, fromLatin1(address));
    return this.#crypto.expand("sha256", this.#retryKey, facts, PROOF_SIZE);
  }
}
