import type { Random } from "@weir/dccp";
import type { Aead, Crypto, Tls, TlsEvent } from "@weir/quic";

const TAG_SIZE = 16;
const NO_MASK = new Uint8Array(5);

/**
 * Stands in for ciphers, and protects nothing: the payload stays as it is, and the tag only names the key.
 * Packets have their true sizes, a run repeats from its seed, and a fuzzer's edits reach the parsers.
 */
export function plainCrypto(random: Random): Crypto {
  return {
    randomBytes: (length) => Uint8Array.from({ length }, () => random() * 256),
    equal: (a, b) => a.length === b.length && a.every((byte, index) => byte === b[index]),
    extract: (salt, material) => mix([salt, material], 32),
    expand: (_hash, secret, info, length) => mix([secret, info], length),
    aead: (_suite, key) => namingAead(key.subarray(0, TAG_SIZE)),
    headerCipher: () => ({ mask: () => NO_MASK, free(): void {} }),
  };
}

function namingAead(tag: Uint8Array): Aead {
  return {
    seal: (_nonce, bytes, _start, _body, end) => bytes.set(tag, end - TAG_SIZE),
    open: (_nonce, bytes, _start, body, end) =>
      body + TAG_SIZE <= end && bytes[end - 1] === tag[TAG_SIZE - 1] && bytes[end - TAG_SIZE] === tag[0],
    free(): void {},
  };
}

/** FNV-1a, drawn out. */
function mix(parts: readonly Uint8Array[], length: number): Uint8Array {
  let state = 0x811c9dc5;
  for (const part of parts) for (const byte of part) state = Math.imul(state ^ byte, 0x01000193);
  const output = new Uint8Array(length);
  for (let index = 0; index < length; index++) {
    state = Math.imul(state ^ (state >>> 15) ^ index, 0x01000193);
    output[index] = state >>> 24;
  }
  return output;
}

const Message = { ClientHello: 1, ServerHello: 2, Extensions: 8, Finished: 20 } as const;
const [INITIAL, HANDSHAKE, APPLICATION] = [0, 1, 2] as const;
/** Bytes: a post-quantum key share, which takes each hello past one packet. */
const KEY_SHARE = 1200;

/** Stands in for TLS 1.3, with its flights and about its sizes. `certificateSize` is in bytes. */
export function plainTls(side: "client" | "server", certificateSize = 600): Tls {
  const secret = (level: 1 | 2, use: "read" | "write"): TlsEvent => {
    const ofServer = (side === "server") === (use === "write");
    return {
      type: "secret",
      level,
      use,
      suite: "aes-128-gcm",
      secret: mix([Uint8Array.of(level, +ofServer)], 32),
    };
  };
  const keys = (level: 1 | 2): TlsEvent[] => [secret(level, "write"), secret(level, "read")];
  return (parameters) => {
    const steps: [expected: number | undefined, answer: (peer: TlsEvent) => TlsEvent[]][] =
      side === "client"
        ? [
            [undefined, () => [send(INITIAL, Message.ClientHello, KEY_SHARE, parameters)]],
            [Message.ServerHello, () => keys(HANDSHAKE)],
            [
              Message.Extensions,
              (peer) => [peer, send(HANDSHAKE, Message.Finished, 32), ...keys(APPLICATION), { type: "done" }],
            ],
          ]
        : [
            [
              Message.ClientHello,
              (peer) => [
                peer,
                send(INITIAL, Message.ServerHello, KEY_SHARE),
                ...keys(HANDSHAKE),
                send(HANDSHAKE, Message.Extensions, certificateSize, parameters),
                secret(APPLICATION, "write"),
              ],
            ],
            [Message.Finished, () => [secret(APPLICATION, "read"), { type: "done" }]],
          ];
    return {
      advance(message): TlsEvent[] {
        const [expected, answer] = steps.shift() ?? [];
        if (!answer || message?.[0] !== expected)
          return [{ type: "failed", alert: 10, cause: "out of turn" }];
        return answer({ type: "parameters", bytes: message?.subarray(5, 5 + (message[4] ?? 0)) ?? NO_MASK });
      },
      free(): void {},
    };
  };
}

/** A TLS header, any transport parameters after their length, and filling. */
function send(
  level: 0 | 1,
  type: number,
  filling: number,
  parameters: Uint8Array = new Uint8Array(0),
): TlsEvent {
  const length = 1 + parameters.length + filling;
  const bytes = new Uint8Array(4 + length);
  bytes.set([type, length >> 16, length >> 8, length, parameters.length, ...parameters]);
  return { type: "send", level, bytes };
}
