import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import { createServer as createSecureServer, Server as SecureServer } from "node:https";
import type { Socket } from "node:net";
import { bindError } from "../net/addresses.ts";
import type { UpgradeListener } from "../net/http.ts";
import type { Identity } from "../net/identity.ts";

/** HTTP, or HTTPS when it has an identity, on one port of every address. */
export class HttpEndpoint {
  readonly #onRequest: RequestListener;
  readonly #onUpgrade: UpgradeListener | undefined;
  readonly #servers: Server[] = [];
  /** Node's own list leaves out sockets that are upgraded or still in their TLS handshake. */
  readonly #sockets = new Set<Socket>();

  constructor(onRequest: RequestListener, onUpgrade: UpgradeListener | undefined) {
    this.#onRequest = onRequest;
    this.#onUpgrade = onUpgrade;
  }

  async listen(
    address: string,
    port: number,
    reusePort: boolean,
    identity: Identity | undefined,
  ): Promise<void> {
    const server: Server = identity
      ? createSecureServer({ cert: identity.cert, key: identity.key })
      : createServer();
    server.on("request", this.#onRequest);
    if (this.#onUpgrade) server.on("upgrade", this.#onUpgrade);
    server.on("connection", (socket) => {
      this.#sockets.add(socket);
      socket.once("close", () => this.#sockets.delete(socket));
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

  replace({ cert, key }: Identity): void {
    for (const server of this.#servers)
      if (server instanceof SecureServer) server.setSecureContext({ cert, key });
  }

  async close(): Promise<void> {
    const closed = this.#servers.splice(0).map((server) => once(server.close(), "close"));
    for (const socket of this.#sockets) socket.destroy();
    await Promise.all(closed);
  }
}
