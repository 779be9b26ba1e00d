import type { IncomingMessage, ServerResponse } from "node:http";
import { PendingSet, parseOffer } from "@weir/carrier";
import { type ErrorCode, messageOf, WeirError } from "@weir/session";
import { descriptorLimit } from "../net/descriptors.ts";
import { readBody, sendJson } from "../net/http.ts";
import { type Gate, shuttingDown } from "./gate.ts";
import { ALL_PORTS, iceAddressFor, type WebRtcOptions } from "./ice-address.ts";
import type { WebRtcPeer } from "./webrtc-peer.ts";

/** Bytes in an offer, with its hello. */
const MAX_OFFER = 32 * 1024;
/** Peers that hold a port and have not been let in: at most, and as shares of the ports and of the descriptors. */
const PENDING = { most: 256, ports: 1 / 2, descriptors: 1 / 8 };

const STATUS: Partial<Record<ErrorCode, number>> = { "bad-message": 400, unauthorized: 403, limit: 429 };

/** One POST carries the client's offer, and its response the answer. */
export class WebRtcSignalling {
  readonly pending: PendingSet<WebRtcPeer>;
  readonly #gate: Gate;
  readonly #addresses: readonly string[];
  readonly #options: WebRtcOptions;
  readonly #peers = new Set<WebRtcPeer>();
  #closed = false;

  constructor(gate: Gate, addresses: readonly string[], options: WebRtcOptions) {
    this.#gate = gate;
    this.#addresses = addresses;
    this.#options = options;
    const [first, last] = options.ports ?? ALL_PORTS;
    this.pending = new PendingSet(
      Math.min(PENDING.most, PENDING.ports * (last - first + 1), PENDING.descriptors * descriptorLimit()),
    );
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
    await Promise.all([...this.#peers].map((peer) => peer.close()));
  }

  async #connect(request: IncomingMessage): Promise<string> {
    const peer = this.#gate.proxies.peerOf(request);
    const offer = parseOffer(await readBody(request, MAX_OFFER));
    if (!offer)
      throw new WeirError("bad-message", "an offer must be JSON with the SDP of one data channel section");

    const address = await iceAddressFor(request, this.#addresses, this.#options);
    const { WebRtcPeer } = await import("./webrtc-peer.ts");
    if (this.#closed) throw shuttingDown();
    const admission = this.#gate.admit(peer);
    if (admission instanceof WeirError) throw admission;
    const connection = new WebRtcPeer({
      address,
      onOpen: (carrier) => this.#gate.enter(carrier, admission, offer.hello),
      onError: (carrier, error) => this.#gate.fail(carrier, error),
      onClosed: () => {
        admission.cancel();
        this.#peers.delete(connection);
        this.pending.leave(connection);
      },
    });
    this.#peers.add(connection);
    void admission.passed?.then(() => this.pending.leave(connection));
    try {
      await this.pending.enter(connection, peer.address)?.close();
      return await connection.answer(offer.sdp);
    } catch (error) {
      await connection.close();
      throw error;
    }
  }
}
