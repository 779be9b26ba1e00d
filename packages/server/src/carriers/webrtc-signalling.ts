import { lookup } from "node:dns/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { isIP } from "node:net";
import { parseOffer } from "@weir/carrier";
import { type ErrorCode, messageOf, WeirError } from "@weir/session";
import { isLoopback, isWildcard, plainAddress, unbracketed } from "../edge/addresses.ts";
import { peerOf, sendJson } from "../edge/http-endpoint.ts";
import type { WebRtcOptions } from "../edge/options.ts";
import type { Gate } from "./gate.ts";
import type { WebRtcPeer } from "./webrtc-peer.ts";

/** Bytes in an offer, with its hello. */
const MAX_OFFER = 32 * 1024;
/** Peers that have been answered and have not connected, in all and from one address. */
const MAX_PENDING = 256;
const MAX_PENDING_PER_ADDRESS = 32;

const STATUS: Partial<Record<ErrorCode, number>> = { "bad-message": 400, unauthorized: 403, limit: 429 };

/** One POST carries the client's offer, and its response the answer. */
export class WebRtcSignalling {
  readonly #gate: Gate;
  readonly #addresses: readonly string[];
  readonly #options: WebRtcOptions;
  readonly #peers = new Map<WebRtcPeer, string>();
  #closed = false;

  constructor(gate: Gate, addresses: readonly string[], options: WebRtcOptions) {
    this.#gate = gate;
    this.#addresses = addresses;
    this.#options = options;
    const [first, last] = options.ports ?? [1, 1];
    if (!Number.isInteger(first) || !Number.isInteger(last) || first < 1 || last < first || last > 65_535) {
      throw new WeirError(
        "unsupported",
        `the WebRTC ports must be a range within 1-65535, not ${first}-${last}`,
      );
    }
  }

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (request.method !== "POST") {
      response.setHeader("allow", "POST");
      return sendJson(response, request.method === "OPTIONS" ? 200 : 405, {});
    }
    try {
      sendJson(response, 200, { sdp: await this.#connect(request) });
    } catch (error) {
      const { code, message } =
        error instanceof WeirError ? error : new WeirError("bad-message", `a bad offer: ${messageOf(error)}`);
      if (!request.complete) response.setHeader("connection", "close");
      sendJson(response, STATUS[code] ?? 503, { code, message });
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#peers.keys()].map((peer) => peer.close()));
  }

  async #connect(request: IncomingMessage): Promise<string> {
    const peer = peerOf(request);
    const refusal = this.#gate.refusal(peer);
    if (refusal) throw refusal;
    const offer = parseOffer(await readBody(request));
    if (!offer)
      throw new WeirError("bad-message", "an offer must be JSON with the SDP of one data channel section");

    const local = plainAddress(request.socket.localAddress);
    const announced = await this.#announced(request, local);
    const { WebRtcPeer } = await import("./webrtc-peer.ts");
    this.#assertRoom(peer.address);
    const connection = new WebRtcPeer({
      bind: this.#addresses.some(isWildcard) ? undefined : this.#bindAddress(announced, local),
      announced,
      ports: this.#options.ports,
      onOpen: (carrier) => this.#gate.enter(carrier, peer, offer.hello),
      onError: (carrier, error) => this.#gate.fail(carrier, error),
      onClosed: () => this.#peers.delete(connection),
    });
    this.#peers.set(connection, peer.address);
    try {
      return await connection.answer(offer.sdp);
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  #assertRoom(address: string): void {
    if (this.#closed) throw new WeirError("draining", "the server is shutting down");
    const pending = [...this.#peers].filter(([peer]) => !peer.isOpen);
    if (
      pending.length >= MAX_PENDING ||
      pending.filter(([, from]) => from === address).length >= MAX_PENDING_PER_ADDRESS
    ) {
      throw new WeirError("limit", "too many WebRTC connections are being set up");
    }
  }

  /** The address that the client is to send to: the configured one, or the one that it reached us at. */
  async #announced(request: IncomingMessage, local: string): Promise<string> {
    const host = unbracketed(this.#options.address ?? request.headers.host?.replace(/:\d+$/, "") ?? "");
    if (isIP(host)) return host;
    if (this.#options.address === undefined) {
      // Browsers gather IPv6 candidates only when the machine has an IPv6 route.
      return isLoopback(local) && this.#addresses.some((address) => address !== "::1") ? "127.0.0.1" : local;
    }
    const found = await lookup(host, { order: "ipv4first" }).catch(() => undefined);
    if (!found) throw new WeirError("network", `the server cannot resolve its announced host ${host}`);
    return found.address;
  }

  #bindAddress(announced: string, local: string): string {
    const sameFamily = (address: string): boolean => isIP(address) === isIP(announced);
    return [local, ...this.#addresses].find(sameFamily) ?? local;
  }
}

async function readBody(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MAX_OFFER) throw new WeirError("limit", `an offer may have ${MAX_OFFER} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
