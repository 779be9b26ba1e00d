import { asWeirError, type Hello, Session, type SessionOptions, WeirError } from "@weir/session";
import type { Winner } from "./race.ts";
import { type Route, Search } from "./search.ts";
import { backOffMs, type LinkState, stateAfter } from "./state.ts";
import { type Health, Watchdog } from "./watchdog.ts";

/** A session that lasts this long resets the back-off. */
const STEADY_MS = 2000;

export interface LinkOptions extends Omit<SessionOptions, "carrier" | "side" | "random"> {
  /** Asked at each attempt, so that tokens can be fresh. */
  hello(): Hello | Promise<Hello>;
  /** Called for each new session before it starts, and after the last one has closed. */
  attach(session: Session): void;
  /** `error` and `closed` come with their cause, and `reconnecting` may. It is not called for `close()`. */
  onState(state: LinkState, error?: WeirError): void;
}

type LinkEvent =
  | { readonly type: "start" }
  /** From the `Search`. */
  | { readonly type: "found"; readonly winner: Winner; readonly hello: Uint8Array }
  | { readonly type: "not-found"; readonly error: WeirError }
  /** From the session and its `Watchdog`. */
  | { readonly type: Health; readonly current: Watchdog }
  | { readonly type: "lost"; readonly current: Watchdog; readonly error: WeirError };

/** Keeps one session with a server. It is a state machine over `LinkState`, and `#on` has every transition. */
export class Link {
  readonly #options: LinkOptions;
  readonly #search: Search;
  #state: LinkState | undefined;
  #error: WeirError | undefined;
  #current: Watchdog | undefined;
  #failures = 0;

  constructor(options: LinkOptions, route: Route) {
    this.#options = options;
    this.#search = new Search({
      route,
      hello: () => options.hello(),
      incumbent: () =>
        this.#current && { name: this.#current.session.carrier.name, isProven: this.#current.isProven },
      onFound: (winner, hello) => this.#on({ type: "found", winner, hello }),
      onFailed: (error) => this.#on({ type: "not-found", error }),
    });
    // The caller gets its handle before it hears anything.
    queueMicrotask(() => this.#on({ type: "start" }));
  }

  close(): void {
    this.#state = "closed";
    this.#search.stop();
    this.#dropSession();
  }

  /** Each case enters its state last, since the listener may close the link. */
  #on(event: LinkEvent): void {
    if (this.#state === "closed" || ("current" in event && event.current !== this.#current)) return;
    const search = this.#search;
    switch (event.type) {
      case "start":
        search.start();
        this.#enter("connecting");
        return;
      case "found":
        this.#adopt(event.winner, event.hello);
        return;
      case "healthy":
        search.mute.delete(event.current.session.carrier.name);
        if (search.isOn) search.stop();
        this.#enter("live");
        return;
      case "mute":
        search.mute.add(event.current.session.carrier.name);
        if (!search.isOn && search.hasUntried) search.start();
        return;
      case "stalled":
        // The session stays while another is sought, and whichever works first is kept.
        if (search.isOn) return;
        search.start();
        this.#enter("reconnecting");
        return;
      case "not-found":
        // While the old session lasts it may yet recover, whatever became of the search.
        if (this.#current) this.#retry("reconnecting", event.error);
        else this.#fail(event.error);
        return;
      case "lost":
        if (event.current.isProven && event.current.ageMs > STEADY_MS) this.#failures = 0;
        this.#dropSession();
        if (search.isOn && stateAfter(event.error.code) === "reconnecting")
          this.#enter("reconnecting", event.error);
        else this.#fail(event.error);
    }
  }

  #fail(error: WeirError): void {
    const state = stateAfter(error.code);
    if (state === "closed") this.#search.stop();
    else this.#retry(state, error);
    this.#enter(state, error);
  }

  #retry(state: LinkState, { code }: WeirError): void {
    const failures = this.#current?.isProven ? 1 : this.#failures++;
    this.#search.start(backOffMs(state, code, failures, Math.random()));
  }

  #enter(state: LinkState, error?: WeirError): void {
    if (this.#state === "closed" || (state === this.#state && error?.message === this.#error?.message))
      return;
    this.#state = state;
    this.#error = error;
    this.#options.onState(state, error);
  }

  #adopt({ carrier, helloSent, tookMs }: Winner, hello: Uint8Array): void {
    // Those who used the old session hear of its end, and may close the link.
    this.#dropSession();
    if (this.#state === "closed") return void carrier.close();
    const session = new Session({ ...this.#options, carrier, side: "client", random: Math.random });
    const current: Watchdog = new Watchdog(session, tookMs, (type) => this.#on({ type, current }));
    this.#current = current;
    session.onClose((error, byPeer) =>
      this.#on({ type: "lost", current, error: error ?? orderlyClose(byPeer) }),
    );
    if (!helloSent) carrier.sendControl(hello);
    try {
      this.#options.attach(session);
    } catch (error) {
      session.close(asWeirError(error, "internal"));
    }
    session.start();
  }

  #dropSession(): void {
    const current = this.#current;
    this.#current = undefined;
    current?.close();
  }
}

function orderlyClose(byPeer: boolean): WeirError {
  return byPeer
    ? new WeirError("ended", "the server ended the session")
    : new WeirError("network", "the session closed");
}
