import type { Descriptor } from "@weir/carrier";
import { asWeirError, type CarrierName, encodeHello, type Hello, type WeirError } from "@weir/session";
import { type Contender, Race, type Winner } from "./race.ts";

/** How long a fallback waits. A viewer is moved back if a better carrier opens late, so it waits least. */
const VIEWER_PATIENCE_MS = 1400;
const PATIENCE_MS = 3000;
/** How long a stalled session with state on the server gets to recover, once the path is back. */
const GRACE_MS = 400;
/** Bytes. A longer hello would cost the request more packets than it saves. */
const MAX_RIDING_HELLO = 2048;

/** How a server is reached. */
export interface Route {
  readonly origin: URL;
  /** Best first. */
  readonly contenders: readonly Contender[];
  describe(signal: AbortSignal, isNewViewer: boolean): Promise<Descriptor>;
}

export interface SearchOptions {
  readonly route: Route;
  hello(): Hello | Promise<Hello>;
  /** The carrier that is to be replaced, if it is still open. */
  incumbent(): { readonly name: CarrierName; readonly isProven: boolean } | undefined;
  /** It may be called again, with a better carrier that opened late. */
  onFound(winner: Winner, hello: Uint8Array): void;
  onFailed(error: WeirError): void;
}

/** Finds a carrier: waits, gets a hello, and runs a `Race`. It remembers what it has learned of the server. */
export class Search {
  /** Carriers that opened and then carried no datagrams. They go last. */
  readonly mute = new Set<CarrierName>();
  readonly #options: SearchOptions;
  /** Stands for the search that is on, so that an earlier one's hello is told apart. */
  #ticket: object | undefined;
  /** It may outlive its search, to offer a better carrier than its first winner. */
  #race: Race | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #descriptor: Descriptor | undefined;

  constructor(options: SearchOptions) {
    this.#options = options;
  }

  get isOn(): boolean {
    return this.#ticket !== undefined;
  }

  get hasUntried(): boolean {
    return this.#options.route.contenders.some(({ name }) => !this.mute.has(name));
  }

  start(delayMs = 0): void {
    this.stop();
    const ticket = {};
    this.#ticket = ticket;
    if (delayMs > 0) this.#timer = setTimeout(() => this.#run(ticket), delayMs);
    else this.#run(ticket);
  }

  stop(): void {
    this.#ticket = undefined;
    clearTimeout(this.#timer);
    this.#race?.cancel();
    this.#race = undefined;
  }

  async #run(ticket: object): Promise<void> {
    try {
      const hello = await this.#options.hello();
      if (this.#ticket === ticket) this.#race = this.#startRace(hello);
    } catch (error) {
      if (this.#ticket === ticket) this.#options.onFailed(asWeirError(error, "handler"));
    }
  }

  #startRace(hello: Hello): Race {
    const { route, onFound, onFailed } = this.#options;
    const bytes = encodeHello(hello);
    const isViewer = hello.publish === undefined && hello.join === undefined;
    const incumbent = this.#options.incumbent();
    const stalled = incumbent?.isProven ? incumbent.name : undefined;
    const untried = route.contenders.filter(({ name }) => !this.mute.has(name));
    const mute = route.contenders.filter(({ name }) => this.mute.has(name));
    return new Race({
      origin: route.origin,
      contenders: incumbent && !stalled ? untried : [...untried, ...mute],
      hello: isViewer && bytes.length <= MAX_RIDING_HELLO ? bytes : undefined,
      // An outage of a few seconds is no reason to settle for a worse carrier.
      patienceMs: isViewer && stalled !== "webtransport" ? VIEWER_PATIENCE_MS : PATIENCE_MS,
      known: stalled === "webtransport" ? this.#descriptor : undefined,
      graceMs: stalled && !isViewer ? GRACE_MS : 0,
      describe: async (signal) => {
        this.#descriptor = await route.describe(signal, isViewer && !incumbent);
        return this.#descriptor;
      },
      onWinner: (winner) => {
        this.#ticket = undefined;
        onFound(winner, bytes);
      },
      onLost: onFailed,
    });
  }
}
