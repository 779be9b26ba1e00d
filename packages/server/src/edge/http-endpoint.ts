import { once } from "node:events";
import {
  createServer,
  type IncomingMessage,
  type RequestListener,
  type Server,
  type ServerResponse,
} from "node:http";
import { createServer as createSecureServer, Server as SecureServer } from "node:https";
import type { Socket } from "node:net";
import { PendingSet, plainAddress } from "@weir/carrier";
import { bindError } from "../net/addresses.ts";
import { descriptorLimit } from "../net/descriptors.ts";
import type { UpgradeListener } from "../net/http.ts";
import type { TlsIdentity } from "../net/identity.ts";

/** Sockets that are idle or still sending their request: at most, and as a share of the descriptors. */
const WAITING = { most: 4096, descriptors: 1 / 4 };
/** Milliseconds for the TLS handshake and for a request's headers, and between looks at those. */
const TIMEOUTS_MS = { handshakeTimeout: 10_000, headersTimeout: 10_000, connectionsCheckingInterval: 2000 };

/** HTTP, or HTTPS when it has an identity, on one port of every address. */
export class HttpEndpoint {
  readonly waiting: PendingSet<Socket> = new PendingSet(
    Math.min(WAITING.most, WAITING.descriptors * descriptorLimit()),
  );
  readonly #onRequest: RequestListener;
  readonly #onUpgrade: UpgradeListener;
  readonly #servers: Server[] = [];
  /** By their two ends, since under TLS a request has another object. Node's own list leaves out those upgraded. */
  readonly #sockets = new Map<string, Socket>();

  constructor(onRequest: RequestListener, onUpgrade: UpgradeListener) {
    this.#onRequest = onRequest;
    this.#onUpgrade = onUpgrade;
  }

  async listen(
    address: string,
    port: number,
    reusePort: boolean,
    identity: TlsIdentity | undefined,
  ): Promise<void> {
    const server: Server = identity
      ? createSecureServer({ ...TIMEOUTS_MS, cert: identity.cert, key: identity.key })
      : createServer(TIMEOUTS_MS);
    server
      .on("request", (request, response) => this.#follow(request, response))
      .on("request", this.#onRequest);
    // From here on it counts as a connection.
    server.on("upgrade", ({ socket }) => this.waiting.leave(this.#sockets.get(endsOf(socket)) as Socket));
    server.on("upgrade", this.#onUpgrade);
    server.on("connection", (socket) => {
      const ends = endsOf(socket);
      this.#sockets.set(ends, socket);
      this.#wait(socket);
      socket.once("close", () => {
        if (this.#sockets.get(ends) === socket) this.#sockets.delete(ends);
        this.waiting.leave(socket);
      });
    });
    await once(server.listen({ host: address, port, reusePort, exclusive: true }), "listening").catch(
      (error) => {
        throw bindError(error, "TCP", address, port);
      },
    );
    // From here on an error is one connection that could not be accepted, as when descriptors run out.
    server.on("error", () => {});
    this.#servers.push(server);
  }

  replace({ cert, key }: TlsIdentity): void {
    for (const server of this.#servers)
      if (server instanceof SecureServer) server.setSecureContext({ cert, key });
  }

  async close(): Promise<void> {
    const closed = this.#servers.splice(0).map((server) => once(server.close(), "close"));
    for (const socket of this.#sockets.values()) socket.destroy();
    await Promise.all(closed);
  }

  /** A socket is safe from the time that its request is whole until it has been answered. */
  #follow(request: IncomingMessage, response: ServerResponse): void {
    const socket = this.#sockets.get(endsOf(request.socket));
    if (!socket) return;
    const { headers } = request;
    const serve = (): unknown => response.writableEnded || this.waiting.leave(socket);
    if (headers["transfer-encoding"] || Number(headers["content-length"]) > 0) request.once("end", serve);
    else serve();
    // Not at "finish", which a client that reads nothing could put off for ever.
    response.once("prefinish", () => this.#wait(socket));
  }

  #wait(socket: Socket): void {
    this.waiting.leave(socket);
    if (!socket.destroyed) this.waiting.enter(socket, plainAddress(socket.remoteAddress))?.destroy();
  }
}

function endsOf({ localAddress, remoteAddress, remotePort }: Socket): string {
  return `${localAddress} ${remoteAddress} ${remotePort}`;
}
