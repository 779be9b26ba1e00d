import { setTimeout as sleep } from "node:timers/promises";
import { DESCRIPTOR_PATH, parseDescriptor } from "@weir/carrier";
import type { Micros } from "@weir/dccp";
import { type Carrier, type Clock, Scheduler, timerClock } from "@weir/session";
import {
  type Flow,
  type FlowContext,
  type LinkSettings,
  Network,
  seededRandom,
  Timetable,
  udpLink,
} from "@weir/sim";
import { dialersFor } from "../../../packages/client/src/carriers/dialers.ts";
import { listen } from "../../../packages/server/src/edge/listen.ts";

/** Times are milliseconds from the flow's start. */
export interface Arrival {
  readonly at: number;
  readonly delayMs: number;
  readonly bytes: number;
}

/** Runs one flow that uses carriers, and notes each packet that it delivers. */
export type Tracer = (flow: Flow, link: LinkSettings, seconds: number, seed: number) => Promise<Arrival[]>;

export const traceSimulated: Tracer = async (flow, link, seconds, seed) => {
  const network = new Network({ seed, link });
  const arrivals = start(flow, network.time, seed, (options) => network.connect(options));
  network.time.run(seconds);
  return arrivals;
};

/** In real time, from the server's WebTransport carrier to the Node client's, through the UDP relay. */
export const traceRealQuic: Tracer = async (flow, down, seconds, seed) => {
  const accepted = Promise.withResolvers<Carrier>();
  const ignore = (): undefined => undefined;
  // Loss starts with the flow: a lost handshake packet would leave QUIC in a state that the model has not.
  const link = await udpLink({ seed, down: { ...down, loss: 0 } });
  const edge = await listen(
    {
      host: "127.0.0.1",
      port: 0,
      announce: `127.0.0.1:${link.port}`,
      log: { debug: ignore, info: ignore, warn: ignore, error: ignore },
    },
    {
      admit: () => ({ accept: accepted.resolve, cancel: ignore }),
      onRequest: (_, response) => response.writeHead(404).end(),
    },
  );
  const time = new RealTime();
  let client: Carrier | undefined;
  try {
    link.target = edge.port;
    const descriptor = parseDescriptor(await (await fetch(edge.url + DESCRIPTOR_PATH)).json()) ?? {};
    const dial = {
      origin: new URL(edge.url),
      descriptor,
      hello: undefined,
      signal: new AbortController().signal,
    };
    client = await dialersFor(undefined).webtransport?.dial(dial);
    if (!client) throw new Error("this Node has no WebTransport client");
    const carriers: [Carrier, Carrier] = [await accepted.promise, client];
    link.down.configure({ loss: down.loss });
    const arrivals = start(flow, time, seed, () => carriers);
    await sleep(1000 * seconds);
    return [...arrivals];
  } finally {
    time.stop();
    client?.close();
    await edge.close();
    await link.close();
  }
};

/** Starts a flow outside the simulator, on the carriers that `connect` gives. */
export function startFlow(
  flow: Flow,
  time: Timetable,
  seed: number,
  hooks: Pick<FlowContext, "connect"> & Partial<FlowContext>,
): void {
  const noBarePath = {
    route(): never {
      throw new Error("only flows that use carriers can run here");
    },
  };
  const records = { delivered() {}, sample() {}, count() {} };
  const { scheduler } = time;
  flow.start({
    time,
    scheduler,
    random: seededRandom(seed),
    active: true,
    data: noBarePath,
    feedback: noBarePath,
    ...records,
    ...hooks,
  });
}

function start(flow: Flow, time: Timetable, seed: number, connect: FlowContext["connect"]): Arrival[] {
  const arrivals: Arrival[] = [];
  const origin = time.now();
  startFlow(flow, time, seed, {
    connect,
    delivered(bytes, sentAt = Number.NaN): void {
      arrivals.push({ at: (time.now() - origin) / 1000, delayMs: (time.now() - sentAt) / 1000, bytes });
    },
  });
  return arrivals;
}

/** Real time that can be stopped, since flows never stop themselves. */
class RealTime extends Timetable implements Clock {
  readonly scheduler: Scheduler = new Scheduler(this);
  readonly #clock = timerClock(globalThis);
  #stopped = false;

  now(): Micros {
    return this.#clock.now();
  }

  setAlarm(at: Micros, wake: () => void): void {
    this.#clock.setAlarm(this.#stopped ? Infinity : at, wake);
  }

  stop(): void {
    this.#stopped = true;
    this.setAlarm(Infinity, () => {});
  }
}
