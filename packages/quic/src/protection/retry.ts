import { type Crypto, TAG_SIZE } from "../crypto.ts";
import { encode, fromLatin1, sameBytes } from "../wire/bytes.ts";

/** RFC 9001 §5.8. */
const KEY = fromLatin1("\xbe\x0c\x69\x0b\x9f\x66\x57\x5a\x1d\x76\x6b\x54\xe3\x68\xc8\x4e");
const NONCE = fromLatin1("\x46\x15\x99\xd3\x5d\x63\x2b\xf2\x23\x98\x25\xbb");

/** Appends its integrity tag to a Retry packet. `original` is the connection ID that the client wrote to. */
export function sealRetry(crypto: Crypto, original: Uint8Array, retry: Uint8Array): Uint8Array {
  const pseudo = encode(original.length, original, retry, new Uint8Array(TAG_SIZE));
  const aead = crypto.aead("aes-128-gcm", KEY);
  aead.seal(NONCE, pseudo, 0, pseudo.length - TAG_SIZE, pseudo.length);
  aead.free();
  return pseudo.subarray(1 + original.length);
}

export function isIntactRetry(crypto: Crypto, original: Uint8Array, packet: Uint8Array): boolean {
  return sameBytes(packet, sealRetry(crypto, original, packet.subarray(0, -TAG_SIZE)));
}
