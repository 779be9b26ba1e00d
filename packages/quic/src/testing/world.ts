import type { Carrier } from "@weir/session";
import { type LinkSettings, Network, plainCrypto, plainTls } from "@weir/sim";
import type { SocketAddress } from "../connection/types.ts";
import type { Crypto, Tls, TlsEvent } from "../crypto.ts";
import { Listener, type ListenerOptions } from "../endpoint/listener.ts";
import { WebTransportClient } from "../http3/client.ts";
import type { SessionRequest } from "../http3/server.ts";
import { Secret } from "../protection/keys.ts";
import { Sealer } from "../protection/protection.ts";
import { encode } from "../wire/bytes.ts";
import { ID_SIZE, isLong } from "../wire/header.ts";

export const SERVER: SocketAddress = { address: "192.0.2.1", port: 443 };

export interface WorldOptions extends Partial<ListenerOptions> {
  readonly seed?: number;
  /** Each way. Default: 50 ms. */
  readonly link?: LinkSettings;
}

export interface Sent {
  readonly bytes: Uint8Array;
  readonly to: SocketAddress;
  readonly at: number;
}

/** A carrier, and all that it has told its listener. */
export class Heard {
  readonly datagrams: Uint8Array[] = [];
  readonly control: Uint8Array[] = [];
  readonly lost: number[] = [];
  readonly carrier: Carrier;
  pathChanges = 0;
  cause: string | undefined;

  constructor(carrier: Carrier) {
    this.carrier = carrier;
    carrier.listen({
      onDatagram: (packet) => this.datagrams.push(packet),
      onControl: (message) => this.control.push(message),
      onDatagramLost: (tag) => this.lost.push(tag),
      onPathChange: () => this.pathChanges++,
      onClose: (cause) => {
        this.cause = cause;
      },
    });
  }
}

/** A listener and any number of clients, across a simulated link. By default nothing is really encrypted. */
export class World {
  readonly network: Network;
  readonly crypto: Crypto;
  readonly sessions: Heard[] = [];
  readonly requests: SessionRequest[] = [];
  readonly faults: unknown[] = [];
  /** By the server. */
  readonly sent: Sent[] = [];
  readonly clients: TestClient[] = [];
  listener: Listener;
  readonly #options: WorldOptions;

  constructor(options: WorldOptions = {}) {
    const link = { delayMs: 50, ...options.link };
    this.#options = options;
    this.network = new Network({ seed: options.seed, link, back: link });
    this.crypto = options.crypto ?? plainCrypto(this.network.random);
    this.listener = this.listen();
  }

  /** Another server in the same place, which knows nothing of the first one's connections. */
  listen(options: Partial<ListenerOptions> = {}): Listener {
    const deliver = this.network.forward.route<Sent>(({ bytes, to }) => {
      const client = this.clients.find(
        ({ address }) => address.port === to.port && address.address === to.address,
      );
      client?.transport.receive(bytes.slice(), SERVER);
    });
    return new Listener({
      scheduler: this.network.scheduler,
      crypto: this.crypto,
      tls: plainTls("server"),
      resetKey: new Uint8Array(32),
      onFault: (error) => this.faults.push(error),
      transmit: (datagram, to) => {
        const sent = { bytes: datagram.slice(), to, at: this.network.time.now() };
        this.sent.push(sent);
        deliver(sent, datagram.length);
      },
      route: (request) => {
        this.requests.push(request);
        return request.path === "/missing" ? undefined : (carrier) => this.sessions.push(new Heard(carrier));
      },
      ...this.#options,
      ...options,
    });
  }

  dial(options: DialOptions = {}): TestClient {
    const client = new TestClient(this, { aeadLimits: this.#options.aeadLimits, ...options });
    this.clients.push(client);
    return client;
  }

  /** A session, open and settled. */
  connect(options?: DialOptions): { client: TestClient; near: Heard; far: Heard } {
    const client = this.dial(options);
    this.network.time.runUntil(() => client.session !== undefined || client.cause !== undefined, 10);
    if (!client.session) throw new Error(client.cause ?? "no session");
    this.run(0.5);
    return { client, near: client.session, far: this.sessions.at(-1) as Heard };
  }

  run(seconds: number): void {
    this.network.time.run(seconds);
    if (this.faults.length > 0) throw this.faults[0];
  }
}

interface DialOptions extends Pick<WorldOptions, "tls" | "aeadLimits"> {
  readonly path?: string;
  readonly address?: SocketAddress;
}

export class TestClient {
  /** Change it as a NAT would. */
  address: SocketAddress;
  /** Stands between the client and the link. */
  filter: (datagram: Uint8Array) => Uint8Array | undefined = (datagram) => datagram;
  session: Heard | undefined;
  openedAt: number | undefined;
  cause: string | undefined;
  readonly sent: Uint8Array[] = [];
  readonly transport: WebTransportClient;
  readonly #world: World;
  #secret: Secret | undefined;
  #forged = 1000;

  constructor(world: World, { path = "/", address, tls = plainTls("client"), aeadLimits }: DialOptions) {
    const { network, crypto } = world;
    this.#world = world;
    this.address = address ?? { address: "192.0.2.2", port: 10_000 + world.clients.length };
    const send = network.back.route<[Uint8Array, SocketAddress]>(([bytes, from]) =>
      world.listener.receive(bytes.slice(), from),
    );
    this.transport = new WebTransportClient({
      ...{ crypto, path, aeadLimits, scheduler: network.scheduler, remote: SERVER, authority: "server" },
      tls: this.#notingSecret(tls),
      onFault: (error) => world.faults.push(error),
      transmit: (datagram) => {
        this.sent.push(datagram.slice());
        const passed = this.filter(datagram.slice());
        if (passed) send([passed, this.address], passed.length);
      },
      onOpen: (carrier) => {
        this.session = new Heard(carrier);
        this.openedAt = network.time.now();
      },
      onClose: (cause) => {
        this.cause = cause;
      },
    });
  }

  /** Gives the server a 1-RTT packet of these frames, at once, as a client that breaks the rules would. */
  forge(frames: Uint8Array, { from = this.address, number = this.#forged++, first = 0x43 } = {}): void {
    const id = (this.sent.findLast((datagram) => !isLong(datagram)) as Uint8Array).subarray(1, 1 + ID_SIZE);
    const digits = Uint8Array.of(number >> 24, number >> 16, number >> 8, number);
    const packet = encode(Uint8Array.of(first), id, digits, frames, new Uint8Array(16));
    const sealer = new Sealer(this.#secret as Secret);
    sealer.seal(number, packet, 0, 1 + ID_SIZE, packet.length);
    sealer.free();
    this.#world.listener.receive(packet, from);
  }

  #notingSecret(tls: Tls): Tls {
    const note = (event: TlsEvent): TlsEvent => {
      if (event.type === "secret" && event.use === "write") {
        this.#secret = new Secret(this.#world.crypto, event.suite, event.secret);
      }
      return event;
    };
    return (parameters) => {
      const handshake = tls(parameters);
      return { advance: (message) => handshake.advance(message).map(note), free: () => handshake.free() };
    };
  }
}
