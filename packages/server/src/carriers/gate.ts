import type { BaseCarrier } from "@weir/carrier";
import { type CarrierName, messageOf, Scheduler, Session, timerClock, WeirError } from "@weir/session";
import type { EdgeHandlers, EdgeLog, Peer } from "../edge/options.ts";

/** The one way in for every carrier. It knows those that are open. */
export class Gate {
  readonly log: EdgeLog;
  readonly #handlers: EdgeHandlers;
  readonly #open = new Set<BaseCarrier>();
  readonly #scheduler = new Scheduler(timerClock(globalThis));
  #closed = false;

  constructor(handlers: EdgeHandlers, log: EdgeLog) {
    this.#handlers = handlers;
    this.log = log;
  }

  refusal(peer: Peer): WeirError | undefined {
    if (this.#closed) return new WeirError("draining", "the server is shutting down");
    try {
      return this.#handlers.admit(peer);
    } catch (error) {
      this.log.error({ cause: messageOf(error) }, "the admission check failed");
      return new WeirError("handler", "the server failed to check the connection");
    }
  }

  /** For a carrier that its engine opened unasked. A refusal is sent over it. */
  arrive(carrier: BaseCarrier, peer: Peer, hello?: Uint8Array): void {
    const refusal = this.refusal(peer);
    if (!refusal) return void this.enter(carrier, peer, hello);
    this.#track(carrier);
    new Session({ carrier, scheduler: this.#scheduler, side: "server", random: Math.random }).close(refusal);
  }

  /** For a carrier whose peer has been admitted. */
  enter(carrier: BaseCarrier, peer: Peer, hello?: Uint8Array): void {
    this.#track(carrier);
    if (hello) carrier.receiveControl(hello);
    try {
      this.#handlers.onCarrier(carrier, peer);
    } catch (error) {
      this.fail(carrier, error);
    }
  }

  /** Something above the carrier threw. That ends one carrier, not the process. */
  fail(carrier: BaseCarrier, error: unknown): void {
    this.log.error({ carrier: carrier.name, cause: messageOf(error) }, "a connection's handler failed");
    carrier.end(messageOf(error));
  }

  has(name: CarrierName): boolean {
    return [...this.#open].some((carrier) => carrier.name === name);
  }

  /** Closes the carriers of one kind, or all of them. */
  async shut(cause: string, name?: CarrierName): Promise<void> {
    const carriers = [...this.#open].filter((carrier) => name === undefined || carrier.name === name);
    for (const carrier of carriers) carrier.shut(cause);
    await Promise.all(carriers.map((carrier) => carrier.released));
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.shut("the server closed");
  }

  #track(carrier: BaseCarrier): void {
    this.#open.add(carrier);
    carrier.released.then(() => this.#open.delete(carrier));
  }
}
