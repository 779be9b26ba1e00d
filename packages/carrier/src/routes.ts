import { MAX_CONTROL_MESSAGE } from "@weir/session";
import * as v from "valibot";

export const DESCRIPTOR_PATH = "/_weir/carriers";
/** Asked by a client that will only watch, so that a full server can refuse it before any handshake. */
export const VIEWER_DESCRIPTOR_PATH = `${DESCRIPTOR_PATH}?viewer`;
/** Where WebTransport sessions and WebSockets are opened. */
export const SESSION_PATH = "/_weir/session";
export const WEBRTC_PATH = "/_weir/webrtc";

const Descriptor = v.object({
  webtransport: v.optional(
    v.object({
      /** As written in a URL. Without it, the host that served the descriptor. */
      host: v.optional(v.pipe(v.string(), v.regex(/^([\w.-]+|\[[\da-f:.]+\])$/i))),
      port: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(65_535)),
      /** What to dial for `localhost`, which may resolve to a family that the server is not on. */
      loopback: v.picklist(["127.0.0.1", "[::1]"]),
      /** SHA-256 of each certificate that may be shown, in base64url. Empty when a public authority vouches. */
      hashes: v.array(v.pipe(v.string(), v.regex(/^[\w-]{43}$/))),
    }),
  ),
  webrtc: v.optional(v.object({})),
  websocket: v.optional(v.object({})),
});

/** The carriers that a server offers, and how to reach them. */
export type Descriptor = v.InferOutput<typeof Descriptor>;

export function parseDescriptor(json: unknown): Descriptor | undefined {
  const result = v.safeParse(Descriptor, json);
  return result.success ? result.output : undefined;
}

function toBase64Url(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes))
    .replace(/=+$/, "")
    .replaceAll("+", "-")
    .replaceAll("/", "_");
}

/** Throws on anything else. */
export function fromBase64Url(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));
}

/** The path of a session whose first control message, if there is one, rides in the request. */
export function sessionPath(hello: Uint8Array | undefined): string {
  return hello ? `${SESSION_PATH}?hello=${toBase64Url(hello)}` : SESSION_PATH;
}

/** Undoes `sessionPath`. Gives nothing for a path that it cannot have made. */
export function parseSessionPath(path: string): { hello?: Uint8Array } | undefined {
  if (path === SESSION_PATH) return {};
  const prefix = `${SESSION_PATH}?hello=`;
  const hello = path.startsWith(prefix) ? parseHello(path.slice(prefix.length)) : undefined;
  return hello && { hello };
}

function parseHello(text: string): Uint8Array | undefined {
  const fits = text.length <= Math.ceil((MAX_CONTROL_MESSAGE * 4) / 3) && text.length % 4 !== 1;
  return fits && /^[\w-]+$/.test(text) ? fromBase64Url(text) : undefined;
}

const Offer = v.object({ sdp: v.string(), hello: v.optional(v.string()) });

export function encodeOffer(sdp: string, hello: Uint8Array | undefined): string {
  return JSON.stringify({ sdp, hello: hello && toBase64Url(hello) });
}

/** Undoes `encodeOffer`. Gives nothing unless the SDP asks for data channels alone. */
export function parseOffer(body: string): { sdp: string; hello?: Uint8Array } | undefined {
  try {
    const { sdp, hello: text } = v.parse(Offer, JSON.parse(body));
    if (sdp.match(/^m=\S*/gm)?.join() !== "m=application") return undefined;
    if (!["ice-ufrag", "ice-pwd", "fingerprint"].every((name) => sdp.includes(`\na=${name}:`)))
      return undefined;
    if (text === undefined) return { sdp };
    const hello = parseHello(text);
    return hello && { sdp, hello };
  } catch {
    return undefined;
  }
}
