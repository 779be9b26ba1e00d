import { access, constants, mkdir } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isLoopback, unbracketed } from "@weir/carrier";
import { type Channels, Listeners, messageOf, Scheduler, timerClock } from "@weir/session";
import type { Source } from "@weir/sources";
import { Access } from "./access/access.ts";
import type { Claims } from "./access/token.ts";
import type { Broadcast, PushBroadcast } from "./broadcasts/broadcast.ts";
import { Broadcasts } from "./broadcasts/broadcasts.ts";
import { LocalBroadcast } from "./broadcasts/local-broadcast.ts";
import type { Bus } from "./cluster/bus.ts";
import type { Worker } from "./cluster/worker.ts";
import { Connections, type Interceptor } from "./connections/connections.ts";
import { openIngest } from "./connections/ingest.ts";
import { ViewerAdmission } from "./connections/viewer-admission.ts";
import { createWhip } from "./connections/whip.ts";
import { placeOf } from "./edge/borrowed-http.ts";
import { type Edge, listen } from "./edge/listen.ts";
import { createApi } from "./http/api.ts";
import { createRoutes, type RequestHandler } from "./http/routes.ts";
import { snapshotRoute } from "./http/snapshot-route.ts";
import { Webhook } from "./http/webhook.ts";
import { resolveLimits } from "./limits.ts";
import { bounded, createLogger, type Logger } from "./log.ts";
import { Metrics } from "./metrics.ts";
import { newId } from "./names.ts";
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
  /** All that is live, by name, whoever publishes it and on whichever node. */
  readonly broadcasts: ReadonlyMap<string, Broadcast>;
  /** Hears of each broadcast that starts from now on. Returns the call that stops that. */
  on(event: "broadcast", listener: (broadcast: Broadcast) => unknown): () => void;
  /** Starts a broadcast that you push frames to. Throws if the name is bad or taken. */
  broadcast(name: string): PushBroadcast;
  /** Starts a broadcast from `source`, and closes the source when it ends. Throws if the name is bad or taken. */
  broadcast(name: string, source: Source): Broadcast;
  room<C extends Channels>(name: string, channels: C, options?: RoomOptions): Room<C>;
  /** Opens a room whenever a client joins a name that fits `pattern`, such as `match-*`, and closes it when it is empty. */
  rooms<C extends Channels>(
    pattern: string,
    channels: C,
    onOpen: (room: Room<C>) => unknown,
    options?: RoomOptions,
  ): void;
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

export async function startServer(given: ServerOptions, extensions: Extensions): Promise<Server> {
  checkOptions(given);
  const place = given.httpServer && (await placeOf(given.httpServer));
  const options = {
    ...given,
    host: given.host ?? place?.host,
    port: given.port ?? place?.port ?? DEFAULT_PORT,
  };
  const { worker, intercept } = extensions;
  const { pcap, record, nats, apiToken, metricsToken, onRequest, log: logOrLevel = "warn" } = options;
  const log = bounded(typeof logOrLevel === "string" ? createLogger(logOrLevel) : logOrLevel);
  const limits = resolveLimits(options.limits);
  const guard = new Access(options, log, limits.authTimeoutMs);
  const proxies = new Proxies(options.trustedProxies);
  const webhook = options.webhook === undefined ? undefined : new Webhook(options.webhook, apiToken, log);
  if (pcap !== undefined) await prepareDirectory(pcap, "captures");
  if (record !== undefined) await prepareDirectory(record, "recordings");
  const bus = nats === undefined ? worker?.bus : await joinNats(nats, log);

  const scheduler = new Scheduler(timerClock(globalThis), MAX_TURN);
  const listeners = new Listeners<[Broadcast]>();
  const broadcasts = new Broadcasts({
    ...{ scheduler, limits, log, bus, congestion: options.congestion },
    onBroadcast(started, isOwn): void {
      const report = (message: string) => (error: unknown) =>
        log.error({ broadcast: started.name, cause: messageOf(error) }, message);
      webhook?.follow(started, isOwn);
      if (isOwn && record !== undefined)
        started.record(join(record, fileNameOf(started.name))).catch(report("a recording failed"));
      listeners.emit([started as unknown as Broadcast], report("a listener threw"));
    },
  });
  const rooms = new Rooms({ scheduler, log, bus });
  const audience = new ViewerAdmission(limits.maxLoad, scheduler, log);
  const metrics: Metrics = new Metrics(
    {
      viewersByBroadcast: () => Array.from(broadcasts.slots, ({ name, audience }) => [name, audience.size]),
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
  const startBroadcast = (
    name: string,
    source: Source | undefined,
    mayReturn: boolean,
    claims?: Claims,
  ): LocalBroadcast => {
    if (closing) throw new Error("the server is closed");
    let forgetKey = (): void => {};
    const broadcast = new LocalBroadcast({
      ...{ name, source, mayReturn, claims, broadcasts, log },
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
    const broadcast = startBroadcast(name, source, true, claims);
    broadcast.once(
      "end",
      guard.onExpiry(claims, (error) => void broadcast.stop("lost", error)),
    );
    return broadcast as unknown as Broadcast;
  };
  let closeIngest: (() => Promise<void>) | undefined;
  let whip: WhipEndpoint | undefined;
  const handlers: RequestHandler[] = [(request, response, next) => whip?.handle(request, response) || next()];
  if (apiToken !== undefined) handlers.push(createApi(apiToken, broadcasts, bus));
  if (onRequest) handlers.push(onRequest);
  handlers.push(snapshotRoute(broadcasts.list, guard, proxies));

  const close = async (drainMs: number): Promise<void> => {
    await connections.drain(drainMs);
    // "Lost", so that viewers on other nodes wait for this one's successor.
    await Promise.all([...local].map((broadcast) => broadcast.stop("lost")));
    rooms.close();
    audience.close();
    await broadcasts.close();
    await Promise.all([closeIngest?.(), whip?.close(), webhook?.close(), edge?.close(), bus?.close()]);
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
      { ...options, worker, scheduler, proxies, log },
      {
        admit: (peer) => connections.admit(peer),
        refuseViewer: () => connections.refuseViewer(),
        onRequest: createRoutes({
          ...{ metrics, metricsToken, log, handlers, isAttached: place !== undefined },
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
    broadcasts: broadcasts.list.live as unknown as Server["broadcasts"],
    on(event, listener): () => void {
      if (event !== "broadcast") throw new TypeError(`a server has no event "${event}"`);
      return listeners.add(listener);
    },
    broadcast,
    rooms: (...args) => rooms.onDemand(...args),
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

/** The letters at the end keep two apart that start in one second. */
function fileNameOf(name: string): string {
  return `${name}-${new Date().toISOString().replace(/[-:]|\.\d+/g, "")}-${newId().slice(0, 4)}.mkv`;
}

async function prepareDirectory(directory: string, purpose: string): Promise<void> {
  try {
    await mkdir(directory, { recursive: true });
    await access(directory, constants.W_OK);
  } catch (error) {
    throw new Error(`cannot write ${purpose} to ${directory}: ${messageOf(error)}`);
  }
}

/** A server behind a relay or a proxy is bound to loopback, and public all the same. */
function announcesOutward(announce: string | undefined): boolean {
  const { host } = parseAnnounce(announce);
  return host !== undefined && host !== "localhost" && !isLoopback(unbracketed(host));
}
