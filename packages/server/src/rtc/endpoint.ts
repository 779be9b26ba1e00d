import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { messageOf, WeirError } from "@weir/session";
import type { SourceLog } from "@weir/sources";
import { shuttingDown } from "../carriers/gate.ts";
import { type IceAddress, iceAddressFor, type WebRtcOptions } from "../carriers/ice-address.ts";
import type { Cluster } from "../cluster/cluster.ts";
import { readBody, STATUS } from "../net/http.ts";
import { checkOffer, type RtcProtocol } from "./offer.ts";
import { type RtcSession, RtcSessions } from "./sessions.ts";

const ROUTE = /^\/(whip|whep)\/([^/?]+)(?:\/([^/?]+))?\/?(?:\?|$)/;
const MAX_OFFER_BYTES = 64 << 10;
const CLIENT = { whip: "WHIP publisher", whep: "WHEP viewer" };

/** Any page may ask. Whether its origin may publish or watch is for the access check to say. */
const CORS = {
  "access-control-allow-origin": "*",
  "access-control-allow-methods": "POST, PATCH, DELETE, GET",
  "access-control-allow-headers": "authorization, content-type, if-match",
  "access-control-expose-headers": "location",
};

/** Makes the session of a client that has passed the access check. `begin` follows its answer, and may still refuse. */
export type OpenSession = (
  offer: string,
  address: IceAddress,
  onClosed: () => void,
) => Promise<{ session: RtcSession; begin(): void }>;

/** The access check. It rejects with a WeirError to refuse. */
export type CheckClient = (name: string, request: IncomingMessage) => Promise<OpenSession>;

export interface RtcEndpointOptions extends Record<RtcProtocol, CheckClient> {
  /** Holds a place within the limits on connections, or throws a WeirError. Returns the call that gives it back. */
  reserve(request: IncomingMessage): () => void;
  /** The client's IP address, for the log. Behind a proxy it is not the socket's. */
  addressOf(request: IncomingMessage): string;
  /** The IP addresses that the server is bound to. By default, the one that a request arrives at. */
  readonly addresses?: readonly string[];
  readonly webrtc?: WebRtcOptions;
  readonly log?: SourceLog;
  /** Reaches the other workers or nodes. */
  readonly cluster?: Cluster;
}

/**
 * RFC 9725 at `/whip/<name>`, and WHEP, its mirror image, at `/whep/<name>`.
 * A session's URL cannot be guessed, and is what entitles its holder to end it.
 */
export class RtcEndpoint {
  readonly #options: RtcEndpointOptions;
  readonly #sessions: RtcSessions;
  #closed = false;

  constructor(options: RtcEndpointOptions) {
    this.#options = options;
    this.#sessions = new RtcSessions(options.cluster);
  }

  /** Returns false, having done nothing, if the request is for neither. */
  handle(request: IncomingMessage, response: ServerResponse): boolean {
    const [, prefix, name, id] = ROUTE.exec(request.url ?? "") ?? [];
    if (name === undefined) return false;
    const protocol = prefix as RtcProtocol;
    const reply: Reply = (status, body = "", headers = {}) => {
      if (!request.complete && status >= 400) response.setHeader("connection", "close");
      response
        .writeHead(status, { ...CORS, "content-type": "text/plain; charset=utf-8", ...headers })
        .end(body);
    };
    const refuse = (error: unknown): void => this.#refuse(protocol, error, request, reply);
    const { method } = request;
    if (method === "OPTIONS") reply(200, "", { "accept-post": "application/sdp" });
    else if (id !== undefined)
      this.#answerSession(`/${protocol}/${name}/${id}`, request, reply).catch(refuse);
    else if (method === "GET" || method === "HEAD") reply(204);
    else if (method !== "POST") reply(405, "", { allow: "POST, GET, OPTIONS" });
    else this.#answerOffer(protocol, name, request, reply).catch(refuse);
    return true;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#sessions.close();
  }

  async #answerOffer(
    protocol: RtcProtocol,
    name: string,
    request: IncomingMessage,
    reply: Reply,
  ): Promise<void> {
    const { reserve, addresses = [], webrtc = {} } = this.#options;
    const { own } = this.#sessions;
    const path = `/${protocol}/${name}/${randomUUID()}`;
    const release = reserve(request);
    try {
      const open = await this.#options[protocol](name, request);
      if (!/^application\/sdp\b/i.test(request.headers["content-type"] ?? "")) {
        return reply(415, "the offer must be application/sdp\n", { "accept-post": "application/sdp" });
      }
      const offer = await readBody(request, MAX_OFFER_BYTES).catch(() => undefined);
      if (offer === undefined) return reply(413, `an offer may have ${MAX_OFFER_BYTES} bytes\n`);
      checkOffer(offer, protocol);
      const { session, begin } = await open(offer, await iceAddressFor(request, addresses, webrtc), () => {
        own.delete(path);
        release();
      });
      own.set(path, session);
      const answer = await session.answer(offer);
      if (this.#closed) throw shuttingDown();
      begin();
      reply(201, answer, { "content-type": "application/sdp", location: path });
    } catch (error) {
      await own.get(path)?.close();
      throw error;
    } finally {
      if (!own.has(path)) release();
    }
  }

  async #answerSession(path: string, { method, headers }: IncomingMessage, reply: Reply): Promise<void> {
    if (!(await this.#sessions.reach(path, method === "DELETE"))) {
      reply(404, "there is no such session\n");
    } else if (method === "DELETE") {
      reply(200);
    } else if (method === "PATCH" && headers["if-match"]?.includes("*")) {
      reply(422, "ICE restarts are not supported; make a new session\n");
    } else if (method === "PATCH" || method === "GET" || method === "HEAD") {
      // An ICE-lite agent has no use for trickled candidates.
      reply(204);
    } else {
      reply(405, "", { allow: "DELETE, PATCH, GET, OPTIONS" });
    }
  }

  #refuse(protocol: RtcProtocol, error: unknown, request: IncomingMessage, reply: Reply): void {
    const cause = messageOf(error);
    const { log, addressOf } = this.#options;
    log?.warn({ address: addressOf(request), cause }, `${CLIENT[protocol]} refused`);
    const status = (error instanceof WeirError && STATUS[error.code]) || 500;
    const headers = status === 401 ? { "www-authenticate": "Bearer" } : undefined;
    reply(status, `${error instanceof WeirError ? cause : "the server failed to answer"}\n`, headers);
  }
}

type Reply = (status: number, body?: string, headers?: Record<string, string>) => void;
