import type { BaseCarrier } from "@weir/carrier";
import { type Carrier, type CarrierName, encodeClose, messageOf, WeirError } from "@weir/session";
import type { Logger } from "../log.ts";
import type { Requester } from "../net/http.ts";
import { Proxies } from "../net/proxies.ts";

/** A place that is held for one client. It is used or given back, once. */
export interface Admission {
  accept(carrier: Carrier): void;
  /** Does nothing after `accept`. */
  cancel(): void;
  /** Resolves when the client has passed the access check. */
  readonly passed?: Promise<void>;
}

/** Asked once for each attempt to connect. The client is told the error. */
export type Admit = (peer: Requester) => Admission | WeirError;

/** The one way in for every carrier. It knows those that are open. */
export class Gate {
  readonly log: Logger;
  readonly proxies: Proxies;
  readonly #admit: Admit;
  readonly #open = new Set<BaseCarrier>();
  #closed = false;

  constructor(admit: Admit, log: Logger, proxies: Proxies = new Proxies()) {
    this.proxies = proxies;
    this.#admit = admit;
    this.log = log;
  }

  /** For a carrier that is costly to set up, and so asks first. */
  admit(peer: Requester): Admission | WeirError {
    if (this.#closed) return shuttingDown();
    try {
      return this.#admit(peer);
    } catch (error) {
      this.log.error({ cause: messageOf(error) }, "the admission check failed");
      return new WeirError("internal", "the server failed to check the connection");
    }
  }

  /** Hands an open carrier to whoever admitted it, or sends the refusal over it. */
  enter(carrier: BaseCarrier, admission: Admission | WeirError, hello?: Uint8Array): void {
    this.#open.add(carrier);
    carrier.released.then(() => this.#open.delete(carrier));
    if (admission instanceof WeirError || this.#closed) {
      carrier.sendControl(encodeClose(admission instanceof WeirError ? admission : shuttingDown()));
      carrier.close();
      return;
    }
    if (hello) carrier.receiveControl(hello);
    try {
      admission.accept(carrier);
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
}

export function shuttingDown(): WeirError {
  return new WeirError("draining", "the server is shutting down; connect again");
}
