import { access, constants, mkdir } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { isLoopback, unbracketed } from "@weir/carrier";
import { type Channels, messageOf, Scheduler, timerClock } from "@weir/session";
import type { Source } from "@weir/sources";
import { Access } from "./access/access.ts";
import type { Claims } from "./access/token.ts";
import type { Broadcast, PushBroadcast } from "./broadcasts/broadcast.ts";
import { Broadcasts } from "./broadcasts/broadcasts.ts";
import { LocalBroadcast } from "./broadcasts/local-broadcast.ts";
import type { Bus } from "./cluster/bus.ts";
import type { Worker } from "./cluster/worker.ts";
import { Audience } from "./connections/audience.ts";
import { Connections, type Interceptor } from "./connections/connections.ts";
import { openIngest } from "./connections/ingest.ts";
import { createWhip } from "./connections/whip.ts";
import { type Edge, listen } from "./edge/listen.ts";
import { createRoutes, type RequestHandler } from "./http/routes.ts";
import { resolveLimits } from "./limits.ts";
import { bounded, createLogger, type Logger } from "./log.ts";
import { Metrics } from "./metrics.ts";
import { parseAnnounce } from "./net/addresses.ts";
import { Proxies } from "./net/proxies.ts";
import { checkOptions, DEFAULT_PORT, type ServerOptions } from "./options.ts";
import { Rooms } from "./rooms/rooms.ts";
import type { Room, RoomOptions } from "./rooms/types.ts";
import type { WhipEndpoint } from "./whip/endpoint.ts";

/** Time for the other nodes to say what they publish. */
const ROLL_CALL_MS = 150;
/** Microseconds. Packets that wait behind a longer turn look to rate control like a queue on the path. */
const MAX_TURN = 1000;

export interface Server {
  /** The origin to open in a browser, with no closing slash. */
  readonly url: string;
  readonly port: number;
  /** Starts a broadcast that you push frames to. Throws if the name is bad or taken. */
  broadcast(name: string): PushBroadcast;
  /** Starts a broadcast from `source`, and closes the source when it ends. Throws if the name is bad or taken. */
  broadcast(name: string, source: Source): Broadcast;
  room<C extends Channels>(name: string, channels: C, options?: RoomOptions): Room<C>;
  /** Tells every client to reconnect, spread over `drainMs`, then stops the sources and frees the port. */
  close(options?: { drainMs?: number }): Promise<void>;
}

/** What the `weir` command adds to a server. */
export interface Extensions {
  readonly worker?: Worker;
  readonly intercept?: Interceptor;
  /** The broadcast that `/` plays. By default, the first that `broadcast` made. */
  readonly home?: string;
}

/** Resolves once the server listens. */
export function createServer(options: ServerOptions = {}): Promise<Server> {
  return startServer(options, {});
}

export async function startServer(options: ServerOptions, extensions: Extensions): Promise<Server> {
  checkOptions(options);
  const { worker, intercept } = extensions;
  const { pcap, nats, metricsToken, onRequest, log: logOrLevel = "warn" } = options;
  const log = bounded(typeof logOrLevel === "string" ? createLogger(logOrLevel) : logOrLevel);
  const limits = resolveLimits(options.limits);
  const guard = new Access(options, log, limits.authTimeoutMs);
  const proxies = new Proxies(options.trustedProxies);
  if (pcap !== undefined) await prepareCaptures(pcap);
  const bus = nats === undefined ? worker?.bus : await joinNats(nats, log);

  const scheduler = new Scheduler(timerClock(globalThis), MAX_TURN);
  const broadcasts = new Broadcasts({ scheduler, limits, log, bus, congestion: options.congestion });
  const rooms = new Rooms({ scheduler, log, bus });
  const audience = new Audience(limits.maxLoad, scheduler, log);
  const metrics: Metrics = new Metrics(
    {
      viewersByBroadcast: () => Array.from(broadcasts.stages, ({ name, viewers }) => [name, viewers.size]),
      roomMembers: () => rooms.members,
      load: () => audience.load,
      isFull: () => audience.isFull,
      pending: () => ({ ...edge?.pending(), connection: connections.pending.size }),
    },
    worker,
  );
  let edge: Edge | undefined;
  let home = extensions.home;
  let closing: Promise<void> | undefined;
  const isPrivate = (): boolean => edge?.loopback === true && !announcesOutward(options.announce);
  const connections = new Connections({
    ...{ scheduler, limits, log, metrics, audience, broadcasts, rooms, pcap, worker, intercept },
    access: guard,
    isLoopback: isPrivate,
  });

  const local = new Set<LocalBroadcast>();
  const startBroadcast = (name: string, source: Source | undefined, mayReturn: boolean): LocalBroadcast => {
    if (closing) throw new Error("the server is closed");
    let forgetKey = (): void => {};
    const broadcast = new LocalBroadcast({
      ...{ name, source, mayReturn, broadcasts, log },
      authorize: async ({ key, address, trusted, dismiss }) => {
        const claims = await guard.check({ publish: name }, { token: key, address, loopback: trusted });
        forgetKey();
        forgetKey = guard.onExpiry(claims, () => dismiss?.());
      },
      onStopped: () => local.delete(broadcast),
    });
    local.add(broadcast);
    return broadcast;
  };
  const goLive = (name: string, source: Source, claims: Claims | undefined): Broadcast => {
    broadcasts.checkRoomFor(name);
    const broadcast = startBroadcast(name, source, true);
    broadcast.once(
      "end",
      guard.onExpiry(claims, (error) => void broadcast.stop("lost", error)),
    );
    return broadcast as unknown as Broadcast;
  };
  let closeIngest: (() => Promise<void>) | undefined;
  let whip: WhipEndpoint | undefined;
  const handlers: RequestHandler[] = [(request, response, next) => whip?.handle(request, response) || next()];
  if (onRequest) handlers.push(onRequest);

  const close = async (drainMs: number): Promise<void> => {
    await connections.drain(drainMs);
    // "Lost", so that viewers on other nodes wait for this one's successor.
    await Promise.all([...local].map((broadcast) => broadcast.stop("lost")));
    rooms.close();
    audience.close();
    broadcasts.close();
    await Promise.all([closeIngest?.(), whip?.close(), edge?.close(), bus?.close()]);
  };
  try {
    if (nats !== undefined) await sleep(ROLL_CALL_MS);
    whip = await createWhip(options, {
      ...{ connections, log, bus, proxies },
      access: guard,
      isLoopback: isPrivate,
      goLive,
    });
    // The workers cannot share these ports, so the first has them.
    if (!worker?.index) {
      const isAnnounced = announcesOutward(options.announce);
      closeIngest = await openIngest(options, { access: guard, limits, log, isAnnounced, goLive });
    }
    edge = await listen(
      { ...options, port: options.port ?? DEFAULT_PORT, worker, scheduler, proxies, log },
      {
        admit: (peer) => connections.admit(peer),
        onRequest: createRoutes({
          ...{ metrics, metricsToken, log, handlers },
          isDraining: () => connections.draining,
          isFull: () => audience.isFull,
          home: () => home ?? "live",
        }),
      },
    );
  } catch (error) {
    await close(0);
    throw error;
  }
  guard.origins.allowOwn(edge.url);
  guard.origins.isOwnHost = edge.isOwnHost;

  function broadcast(name: string): PushBroadcast;
  function broadcast(name: string, source: Source): Broadcast;
  function broadcast(name: string, source?: Source): unknown {
    if (source !== undefined && typeof source?.start !== "function") {
      throw new TypeError("that is not a source; if it is a promise of one, await it");
    }
    const started = startBroadcast(name, source, false);
    home ??= name;
    return started;
  }
  return {
    url: edge.url,
    port: edge.port,
    broadcast,
    room: (name, channels, roomOptions) => rooms.room(name, channels, roomOptions),
    close({ drainMs = 0 } = {}): Promise<void> {
      if (!(Number.isFinite(drainMs) && drainMs >= 0))
        return Promise.reject(new RangeError("drainMs must be a number of milliseconds, 0 or more"));
      closing ??= close(drainMs);
      return closing;
    },
  };
}

async function joinNats(urls: string, log: Logger): Promise<Bus> {
  const { connectNats } = await import("./cluster/nats-bus.ts");
  return connectNats(urls, log);
}

async function prepareCaptures(directory: string): Promise<void> {
  try {
    await mkdir(directory, { recursive: true });
    await access(directory, constants.W_OK);
  } catch (error) {
    throw new Error(`cannot write captures to ${directory}: ${messageOf(error)}`);
  }
}

/** A server behind a relay or a proxy is bound to loopback, and public all the same. */
function announcesOutward(announce: string | undefined): boolean {
  const { host } = parseAnnounce(announce);
  return host !== undefined && host !== "localhost" && !isLoopback(unbracketed(host));
}
