import { createPrivateKey, randomFillSync, timingSafeEqual, X509Certificate } from "node:crypto";
import { appendFileSync } from "node:fs";
import { isIP } from "node:net";
import { getCACertificates } from "node:tls";
import type { Crypto, Tls } from "../crypto.ts";
import { sameBytes } from "../wire/bytes.ts";
import { hkdf, OpenSslAead, OpenSslHeaderCipher, TlsContext } from "./openssl.ts";

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

export const nodeCrypto: Crypto = {
  randomBytes: (length) => randomFillSync(new Uint8Array(length)),
  equal: (a, b) => a.length === b.length && timingSafeEqual(a, b),
  extract: (salt, material) => hkdf("sha256", material, { salt }, 32),
  expand: (hash, secret, info, length) => hkdf(hash, secret, { info }, length),
  aead: (suite, key) => new OpenSslAead(suite, key),
  headerCipher: (suite, key) => new OpenSslHeaderCipher(suite, key),
};

/** A certificate chain and its key, in PEM. */
export interface PemIdentity {
  readonly cert: string;
  readonly key: string;
}

export function serverContext({ cert, key }: PemIdentity, suites?: string): TlsContext {
  const der = createPrivateKey(key).export({ type: "pkcs8", format: "der" });
  return new TlsContext({ identity: { chain: certificatesIn(cert), key: der }, suites, keyLog: keyLog() });
}

/** Reading the authorities takes long, so the last ones are kept. */
let trusting: { authorities: string; context: TlsContext } | undefined;
let pinning: TlsContext | undefined;

/** With `pins`, the SHA-256 of each certificate to accept; with none, it trusts whom this process trusts. */
export function clientTls(host: string, pins: readonly Uint8Array[]): Tls {
  const server = {
    host,
    isName: isIP(host) === 0,
    accepts: (fingerprint: Uint8Array) =>
      pins.length === 0 || pins.some((pin) => sameBytes(pin, fingerprint)),
  };
  return (parameters) => (pins.length > 0 ? pinningContext() : trustingContext()).begin(parameters, server);
}

function pinningContext(): TlsContext {
  pinning ??= new TlsContext({ keyLog: keyLog() });
  return pinning;
}

function trustingContext(): TlsContext {
  const authorities = getCACertificates().join("\n");
  if (trusting?.authorities !== authorities) {
    const context = new TlsContext({ authorities: certificatesIn(authorities), keyLog: keyLog() });
    trusting?.context.free();
    trusting = { authorities, context };
  }
  return trusting.context;
}

function certificatesIn(pem: string): Uint8Array[] {
  return Array.from(pem.matchAll(CERTIFICATE), ([block]) => new X509Certificate(block).raw);
}

/** With SSLKEYLOGFILE, each connection's secrets go to that file, for Wireshark. */
function keyLog(): ((line: string) => void) | undefined {
  const path = process.env.SSLKEYLOGFILE;
  if (!path) return undefined;
  let failed = false;
  return (line) => {
    try {
      appendFileSync(path, `${line}\n`, { mode: 0o600 });
    } catch (error) {
      if (!failed) process.emitWarning(`cannot write to SSLKEYLOGFILE: ${(error as Error).message}`);
      failed = true;
    }
  };
}
