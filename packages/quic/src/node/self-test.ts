import { createCipheriv, hkdfSync } from "node:crypto";
import { Level, NONCE_SIZE, TAG_SIZE, type TlsEvent } from "../crypto.ts";
import { sameBytes } from "../wire/bytes.ts";
import { clientTls, nodeCrypto } from "./crypto.ts";

/** Throws unless OpenSSL, as reached through koffi, agrees with `node:crypto` and begins a handshake for QUIC. */
export function selfTest(): void {
  const [salt, material, nonce] = [20, 8, NONCE_SIZE].map(nodeCrypto.randomBytes) as [
    Uint8Array,
    Uint8Array,
    Uint8Array,
  ];
  const key = nodeCrypto.expand("sha256", nodeCrypto.extract(salt, material), nonce, 16);
  check(sameBytes(key, new Uint8Array(hkdfSync("sha256", material, salt, nonce, 16))), "HKDF");

  const [header, payload] = [salt, material];
  const reference = createCipheriv("aes-128-gcm", key, nonce).setAAD(header);
  const expected = Buffer.concat([
    header,
    reference.update(payload),
    reference.final(),
    reference.getAuthTag(),
  ]);
  const packet = Buffer.concat([header, payload, Buffer.alloc(TAG_SIZE)]);
  const aead = nodeCrypto.aead("aes-128-gcm", key);
  aead.seal(nonce, packet, 0, header.length, packet.length);
  aead.free();
  check(sameBytes(packet, expected), "AES-GCM");

  const handshake = clientTls("localhost", [key])(material);
  const isHello = (event: TlsEvent): boolean =>
    event.type === "send" &&
    event.level === Level.Initial &&
    Buffer.from(event.bytes).includes(Buffer.from(material));
  const events = handshake.advance();
  handshake.free();
  check(events.some(isHello), "TLS");
}

function check(passed: boolean, part: string): void {
  if (!passed) throw new Error(`its self-test of ${part} failed`);
}
