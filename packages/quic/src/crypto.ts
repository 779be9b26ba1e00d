/** All that QUIC asks of cryptography. `node/openssl.ts` provides it. */

export type Suite = "aes-128-gcm" | "aes-256-gcm" | "chacha20-poly1305";
export type Hash = "sha256" | "sha384";

/** Bytes, in every suite. */
export const TAG_SIZE = 16;
export const NONCE_SIZE = 12;
export const SAMPLE_SIZE = 16;

/** Encryption levels, each with a packet number space. There is no 0-RTT. */
export const Level = { Initial: 0, Handshake: 1, Application: 2 } as const;
export type Level = (typeof Level)[keyof typeof Level];

/** A packet lies from `start` to `end`: its header, from `body` its payload, and last its tag. Both work in place. */
export interface Aead {
  seal(nonce: Uint8Array, bytes: Uint8Array, start: number, body: number, end: number): void;
  /** False, with `bytes` as they were, if the packet is not authentic. */
  open(nonce: Uint8Array, bytes: Uint8Array, start: number, body: number, end: number): boolean;
  free(): void;
}

/** RFC 9001 §5.4. */
export interface HeaderCipher {
  /** Five bytes for the sample at `offset`, valid until the next call to any cipher. */
  mask(bytes: Uint8Array, offset: number): Uint8Array;
  free(): void;
}

export interface Crypto {
  randomBytes(length: number): Uint8Array;
  /** In constant time. */
  equal(a: Uint8Array, b: Uint8Array): boolean;
  /** HKDF-Extract with SHA-256. */
  extract(salt: Uint8Array, material: Uint8Array): Uint8Array;
  /** HKDF-Expand. */
  expand(hash: Hash, secret: Uint8Array, info: Uint8Array, length: number): Uint8Array;
  aead(suite: Suite, key: Uint8Array): Aead;
  headerCipher(suite: Suite, key: Uint8Array): HeaderCipher;
}

export type TlsEvent =
  | { type: "send"; level: Level; bytes: Uint8Array }
  | { type: "secret"; level: Level; use: "read" | "write"; suite: Suite; secret: Uint8Array }
  | { type: "parameters"; bytes: Uint8Array }
  /** The peer is authenticated, and HTTP/3 is agreed. */
  | { type: "done" }
  | { type: "failed"; alert: number; cause: string };

/** One TLS 1.3 handshake (RFC 9001 §4.1). */
export interface TlsHandshake {
  /** Takes one whole message; a client begins with none. */
  advance(message?: Uint8Array): TlsEvent[];
  free(): void;
}

/** Begins a handshake that carries these transport parameters. */
export type Tls = (parameters: Uint8Array) => TlsHandshake;
