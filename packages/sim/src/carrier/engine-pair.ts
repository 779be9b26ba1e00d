import type { Micros } from "@weir/dccp";
import { Listener, type SocketAddress, type Transmit, WebTransportClient } from "@weir/quic";
import { type Carrier, type Clock, Scheduler, Task } from "@weir/session";
import type { Send } from "../link/bottleneck.ts";
import { seededRandom } from "../random.ts";
import { SECOND } from "../virtual-time.ts";
import { plainCrypto, plainTls } from "./plain-crypto.ts";

const SERVER: SocketAddress = { address: "192.0.2.1", port: 443 };
const CLIENT: SocketAddress = { address: "192.0.2.2", port: 50_000 };

type Route = (receive: (datagram: Uint8Array) => void) => Send<Uint8Array>;

/**
 * Weir's own QUIC engine at both ends, with stand-ins for TLS and the ciphers. The handshake runs first, in
 * a time of its own that ends now, on a path that has the same round trip and no other flaw.
 */
export function enginePair(
  scheduler: Scheduler,
  rtt: Micros,
  routes: { forward: Route; back: Route },
): [server: Carrier, client: Carrier] {
  const prelude = new Prelude(scheduler, 4 * rtt);
  const crypto = plainCrypto(seededRandom(1));
  const across = (route: Route, receive: (datagram: Uint8Array) => void): Transmit => {
    const send = route(receive);
    return (bytes) => {
      const datagram = bytes.slice();
      if (prelude.over) send(datagram, datagram.length);
      else prelude.scheduler.schedule(new Task(() => receive(datagram)), prelude.now() + rtt / 2);
    };
  };
  // The engine would close one connection and go on, which would hide the fault from a simulation.
  const onFault = (error: unknown): void => {
    const rethrow = new Task(() => {
      throw error;
    });
    scheduler.schedule(rethrow, scheduler.now());
  };
  const carriers: Carrier[] = [];
  const listener = new Listener({
    ...{ crypto, onFault, scheduler: prelude.scheduler },
    tls: plainTls("server"),
    dontFragment: true,
    resetKey: crypto.randomBytes(32),
    transmit: across(routes.forward, (datagram) => client.receive(datagram, SERVER)),
    route: () => (carrier) => carriers.push(carrier),
  });
  const client: WebTransportClient = new WebTransportClient({
    ...{ crypto, onFault, scheduler: prelude.scheduler, remote: SERVER, authority: "server", path: "/" },
    tls: plainTls("client"),
    transmit: across(routes.back, (datagram) => listener.receive(datagram, CLIENT)),
    onOpen: (carrier) => carriers.push(carrier),
  });
  prelude.finish();
  if (carriers.length < 2) throw new RangeError(`QUIC cannot connect at a round trip of ${rtt / SECOND} s`);
  return carriers as [Carrier, Carrier];
}

/** A clock that begins `lead` in the past, runs up to the present at once, and from then on follows `main`. */
class Prelude implements Clock {
  readonly scheduler: Scheduler = new Scheduler(this);
  readonly #main: Scheduler;
  readonly #alarm = new Task(() => this.#wake());
  #past: Micros | undefined;
  #wake = (): void => {};

  constructor(main: Scheduler, lead: Micros) {
    this.#main = main;
    this.#past = main.now() - lead;
  }

  get over(): boolean {
    return this.#past === undefined;
  }

  now(): Micros {
    return this.#past ?? this.#main.now();
  }

  setAlarm(at: Micros, wake: () => void): void {
    this.#wake = wake;
    this.#main.schedule(this.#alarm, at);
  }

  finish(): void {
    while (this.#alarm.at < this.#main.now()) {
      this.#past = Math.max(this.now(), this.#alarm.at);
      this.#main.cancel(this.#alarm);
      this.#wake();
    }
    this.#past = undefined;
  }
}
