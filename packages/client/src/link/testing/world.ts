import type { Descriptor } from "@weir/carrier";
import {
  type Carrier,
  type CarrierListener,
  type CarrierName,
  type Hello,
  HelloMessage,
  Scheduler,
  Session,
  timerClock,
  WeirError,
} from "@weir/session";
import { onTestFinished, vi } from "vitest";
import { Link, type LinkOptions } from "../link.ts";

const FLOW = { port: 7101, ccid: 3, rttFloor: 0 } as const;
const NAMES: CarrierName[] = ["webtransport", "webrtc", "websocket"];

/** How one carrier fares. "blocked" drops everything, and "mute" only datagrams. */
interface Path {
  state: "fine" | "blocked" | "mute" | "refused";
  handshakeMs: number;
  /** Sessions opened before this time get nothing through. */
  deadBefore?: number;
}

/** A link, a server and the paths between them, on fake timers. */
export function world(
  hello: Hello,
  paths: Partial<Record<CarrierName, Partial<Path>>> = {},
  options: Partial<LinkOptions> = {},
) {
  vi.useFakeTimers();
  const startedAt = performance.now();
  const now = () => performance.now() - startedAt;
  const scheduler = new Scheduler(timerClock(globalThis));
  const path = (name: CarrierName): Path => ({ state: "fine", handshakeMs: 200, ...paths[name] });
  const self = {
    paths: { webtransport: path("webtransport"), webrtc: path("webrtc"), websocket: path("websocket") },
    reachable: true,
    refusal: undefined as WeirError | undefined,
    dials: [] as CarrierName[],
    hellos: [] as Array<{ over: CarrierName; rode: boolean }>,
    served: [] as Session[],
    attached: [] as Session[],
    states: [] as string[],
    run: (ms: number) => vi.advanceTimersByTimeAsync(ms),
    /** The carriers of the sessions still open at the client, and at the server. */
    open: () =>
      [self.attached, self.served].map((all) =>
        all.filter((one) => !one.closed).map((one) => one.carrier.name),
      ),
  };

  function open(name: CarrierName, riding: Uint8Array | undefined) {
    const openedAt = now();
    const passes = (datagram: boolean) => {
      const { state, deadBefore = 0 } = self.paths[name];
      return openedAt >= deadBefore && (state === "fine" || (state === "mute" && !datagram));
    };
    const listeners: Array<CarrierListener | undefined> = [];
    const early: Array<Array<(listener: CarrierListener) => void>> = [[], []];
    const deliver = (to: number, what: (listener: CarrierListener) => void) =>
      listeners[to] ? what(listeners[to]) : early[to]?.push(what);
    const [client, server] = [0, 1].map((side): Carrier => {
      const send = (datagram: boolean, what: (listener: CarrierListener) => void) =>
        passes(datagram) && setTimeout(() => deliver(1 - side, what), 20);
      return {
        name,
        maxDatagramSize: 1150,
        backlog: 0,
        sendDatagram: (packet) => send(true, (listener) => listener.onDatagram(packet)),
        sendControl: (message) => send(false, (listener) => listener.onControl(message)),
        listen(listener) {
          listeners[side] = listener;
          for (const what of early[side] ?? []) what(listener);
        },
        close: () => send(false, (listener) => listener.onClose("closed")),
      };
    }) as [Carrier, Carrier];
    if (riding) deliver(1, (listener) => listener.onControl(riding));
    const session = new Session({ carrier: server, scheduler, side: "server", random: Math.random });
    session.on(HelloMessage, () => {
      self.hellos.push({ over: name, rode: riding !== undefined });
      if (self.refusal) session.close(self.refusal);
      else session.openFlow(FLOW, {});
    });
    self.served.push(session);
    session.start();
    return client;
  }

  const link = new Link(
    {
      scheduler,
      hello: () => hello,
      attach(session) {
        self.attached.push(session);
        session.acceptFlow(FLOW, {});
      },
      onState: (state, error) => self.states.push(error ? `${state} ${error.code}` : state),
      ...options,
    },
    {
      origin: new URL("https://weir.test"),
      async describe() {
        if (!self.reachable) throw new WeirError("network", "unreachable");
        return {
          webtransport: { port: 1, loopback: "127.0.0.1", hashes: [] },
          webrtc: {},
          websocket: {},
        } as Descriptor;
      },
      contenders: NAMES.map((name) => ({
        name,
        carriesHello: name !== "websocket",
        dial: ({ hello: riding, signal }) =>
          new Promise((resolve, reject) => {
            self.dials.push(name);
            const { state, handshakeMs } = self.paths[name];
            if (state === "refused") reject(new Error("failed to open https://weir.test/s?hello=c2VjcmV0"));
            else if (state !== "blocked")
              setTimeout(() => signal.aborted || resolve(open(name, riding)), handshakeMs);
          }),
      })),
    },
  );
  onTestFinished(() => {
    link.close();
    vi.useRealTimers();
  });
  return Object.assign(self, { link, now });
}
