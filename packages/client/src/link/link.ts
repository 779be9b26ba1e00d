import type { Descriptor } from "@weir/carrier";
import type { Micros } from "@weir/dccp";
import {
  type CarrierName,
  encodeHello,
  type Hello,
  messageOf,
  Session,
  type SessionOptions,
  Task,
  WeirError,
} from "@weir/session";
import { type Contender, Race, type Winner } from "./race.ts";
import { backOff, outlookOf } from "./retry.ts";

const LOOK_INTERVAL: Micros = 100_000;
/**
 * After this much silence, a byte is sent every so often. QUIC's own probes back off exponentially,
 * and it is the first packet to get through that revives a connection after an outage.
 */
const NUDGE_AFTER: Micros = 500_000;
const NUDGE_INTERVAL: Micros = 50_000;
/** Silence after which fresh carriers are dialled beside the session. */
const STALL: Micros = 1_000_000;
/** With the time that the handshake took: how long datagrams get to make a round trip before others are tried. */
const PROOF: Micros = 1_500_000;
const NO_PROOF: Micros = 10_000_000;
/** A session that lasts this long resets the back-off. */
const STEADY: Micros = 2_000_000;

/** Milliseconds that a fallback waits. A viewer is moved back if a better carrier opens late, so it waits least. */
const VIEWER_PATIENCE = 1400;
const PATIENCE = 3000;
/** Milliseconds that a stalled session with state on the server gets to recover, once the path is back. */
const GRACE = 400;
/** Bytes. A longer hello would cost the request more packets than it saves. */
const MAX_RIDING_HELLO = 2048;

export type LinkState = "connecting" | "live" | "reconnecting" | "error";

export interface LinkOptions extends Omit<SessionOptions, "carrier" | "side" | "random"> {
  /** Asked at each attempt, so that tokens can be fresh. */
  hello(): Hello | Promise<Hello>;
  /** Called for each new session before it starts, and after the last one has closed. */
  attach(session: Session): void;
  /** "reconnecting" may come with its cause; "error" always does, and is retried unless that is futile. */
  onState(state: LinkState, error?: WeirError): void;
}

/** How a server is reached. */
export interface Route {
  readonly origin: URL;
  /** Best first. */
  readonly contenders: readonly Contender[];
  describe(signal: AbortSignal): Promise<Descriptor>;
}

interface Current {
  readonly session: Session;
  readonly openedAt: Micros;
  readonly proofDueAt: Micros;
  proven: boolean;
}

/** Keeps one session with a server: makes it, watches it, and replaces it. */
export class Link {
  readonly #options: LinkOptions;
  readonly #route: Route;
  readonly #look = new Task((now) => this.#onLook(now));
  /** Carriers that opened and then carried no datagrams. They go last. */
  readonly #mute = new Set<CarrierName>();
  #current: Current | undefined;
  /** Set from the decision to find a new carrier until one is found, or no longer needed. */
  #search: object | undefined;
  /** It may outlive its search, to offer a better carrier than its first winner. */
  #race: Race | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #descriptor: Descriptor | undefined;
  #failures = 0;
  #lookedAt: Micros = 0;
  #awakeSince: Micros = 0;
  #state: LinkState | undefined;
  #error: WeirError | undefined;
  #closed = false;

  constructor(options: LinkOptions, route: Route) {
    this.#options = options;
    this.#route = route;
    // The caller gets its handle before it hears anything.
    queueMicrotask(() => {
      this.#report("connecting");
      this.#beginSearch();
    });
  }

  close(): void {
    this.#closed = true;
    this.#endSearch();
    this.#drop();
  }

  async #beginSearch(): Promise<void> {
    if (this.#closed) return;
    this.#endSearch();
    const search = {};
    this.#search = search;
    try {
      const hello = await this.#options.hello();
      if (this.#search === search) this.#race = this.#startRace(hello);
    } catch (error) {
      if (this.#search === search) this.#onLost(asWeirError(error));
    }
  }

  #endSearch(): void {
    this.#search = undefined;
    clearTimeout(this.#retry);
    this.#race?.cancel();
    this.#race = undefined;
  }

  #startRace(hello: Hello): Race {
    const { origin, contenders, describe } = this.#route;
    const bytes = encodeHello(hello);
    const viewer = hello.publish === undefined && hello.join === undefined;
    const current = this.#current;
    const stalled = current?.proven ? current.session.carrier.name : undefined;
    const ordered = contenders.toSorted(
      (a, b) => Number(this.#mute.has(a.name)) - Number(this.#mute.has(b.name)),
    );
    return new Race({
      origin,
      contenders: current && !stalled ? ordered.filter(({ name }) => !this.#mute.has(name)) : ordered,
      hello: viewer && bytes.length <= MAX_RIDING_HELLO ? bytes : undefined,
      // An outage of a few seconds is no reason to settle for a worse carrier.
      patience: viewer && stalled !== "webtransport" ? VIEWER_PATIENCE : PATIENCE,
      known: stalled === "webtransport" ? this.#descriptor : undefined,
      grace: stalled && !viewer ? GRACE : 0,
      describe: async (signal) => {
        this.#descriptor = await describe(signal);
        return this.#descriptor;
      },
      onWinner: (winner) => this.#adopt(winner, bytes),
      onLost: (error) => this.#onLost(error),
    });
  }

  #adopt({ carrier, helloSent, took }: Winner, hello: Uint8Array): void {
    const { scheduler } = this.#options;
    this.#search = undefined;
    this.#drop();
    if (this.#closed) return void carrier.close();
    const session = new Session({ ...this.#options, carrier, side: "client", random: Math.random });
    const openedAt = scheduler.now();
    const current: Current = { session, openedAt, proofDueAt: openedAt + PROOF + took * 1000, proven: false };
    this.#current = current;
    session.onClose((error, byPeer) => {
      if (this.#current === current) this.#onClosed(current, error ?? orderlyClose(byPeer));
    });
    session.onProven(() => {
      current.proven = true;
      this.#mute.delete(carrier.name);
      this.#onHealthy();
    });
    this.#lookedAt = openedAt;
    scheduler.schedule(this.#look, openedAt + LOOK_INTERVAL);
    if (!helloSent) carrier.sendControl(hello);
    try {
      this.#options.attach(session);
    } catch (error) {
      session.close(asWeirError(error));
    }
    session.start();
  }

  #onLook(now: Micros): void {
    const current = this.#current;
    if (!current) return;
    // After a throttled timer or a sleep, the silence was our own.
    if (now - this.#lookedAt > STALL / 2) this.#awakeSince = now;
    this.#lookedAt = now;
    const { session } = current;
    const nudge = now - session.lastHeardAt > NUDGE_AFTER && session.carrier.name === "webtransport";
    if (nudge) session.carrier.sendDatagram(new Uint8Array(1));
    this.#options.scheduler.schedule(this.#look, now + (nudge ? NUDGE_INTERVAL : LOOK_INTERVAL));
    if (!current.proven) this.#awaitProof(current, now);
    else if (now - session.lastHeardAt < STALL) this.#onHealthy();
    else if (!this.#search && now - this.#awakeSince >= STALL / 2) {
      this.#beginSearch();
      this.#report("reconnecting");
    }
  }

  #awaitProof({ session, openedAt, proofDueAt }: Current, now: Micros): void {
    if (now < proofDueAt) return;
    const { name } = session.carrier;
    this.#mute.add(name);
    if (now - openedAt > NO_PROOF) {
      session.close(new WeirError("timeout", `${name} opened, but carries no datagrams`));
    } else if (!this.#search && this.#route.contenders.some((other) => !this.#mute.has(other.name))) {
      this.#beginSearch();
    }
  }

  #onHealthy(): void {
    if (this.#search) this.#endSearch();
    this.#report("live");
  }

  #onClosed(current: Current, error: WeirError): void {
    const searching = this.#search !== undefined;
    this.#drop();
    if (current.proven && this.#options.scheduler.now() - current.openedAt > STEADY) this.#failures = 0;
    if (searching && outlookOf(error.code) === "passing") this.#report("reconnecting", error);
    else this.#onLost(error);
  }

  #onLost(error: WeirError): void {
    this.#endSearch();
    // While the old session lasts it may yet recover, whatever became of the search.
    const outlook = this.#current ? "passing" : outlookOf(error.code);
    if (outlook !== "final" && !this.#closed) {
      this.#search = {};
      const failures = this.#current?.proven ? 1 : this.#failures++;
      this.#retry = setTimeout(
        () => this.#beginSearch(),
        backOff(outlook, error.code, failures, Math.random()),
      );
    }
    if (!this.#current) this.#report(outlook === "passing" ? "reconnecting" : "error", error);
  }

  #drop(): void {
    const current = this.#current;
    this.#current = undefined;
    this.#options.scheduler.cancel(this.#look);
    current?.session.close();
  }

  #report(state: LinkState, error?: WeirError): void {
    if (this.#closed || (state === this.#state && error?.message === this.#error?.message)) return;
    this.#state = state;
    this.#error = error;
    this.#options.onState(state, error);
  }
}

function orderlyClose(byPeer: boolean): WeirError {
  return byPeer
    ? new WeirError("ended", "the server ended the session")
    : new WeirError("network", "the session closed");
}

function asWeirError(cause: unknown): WeirError {
  return cause instanceof WeirError ? cause : new WeirError("handler", messageOf(cause), { cause });
}
