import { networkOf, PendingSet } from "@weir/carrier";
import type { Scheduler } from "@weir/session";
import type { Access, Credentials } from "../access/access.ts";
import type { Broadcasts } from "../broadcasts/broadcasts.ts";
import type { ViewerLine } from "../broadcasts/live-broadcast.ts";
import { ALL_PORTS } from "../carriers/ice-address.ts";
import type { Logger } from "../log.ts";
import type { Metrics } from "../metrics.ts";
import { newId } from "../names.ts";
import { descriptorLimit } from "../net/descriptors.ts";
import type { OpenSession } from "../rtc/endpoint.ts";
import { Visit } from "../stats/visit.ts";
import type { WhepViewer } from "../whep/whep-viewer.ts";
import { overloaded } from "./governor.ts";
import type { ViewerAdmission } from "./viewer-admission.ts";

/** Viewers that hold a port and have not connected: at most, and as shares of the ports and of the descriptors. */
const PENDING = { most: 256, ports: 1 / 4, descriptors: 1 / 8 };

export interface WhepAdmissionOptions {
  readonly access: Access;
  readonly broadcasts: Broadcasts;
  readonly audience: ViewerAdmission;
  readonly scheduler: Scheduler;
  readonly log: Logger;
  readonly metrics: Metrics;
  readonly ports: readonly [number, number] | undefined;
}

/** Lets WHEP viewers in on the same terms as Weir's own players. */
export class WhepAdmission {
  readonly #options: WhepAdmissionOptions;
  readonly #pending: PendingSet<WhepViewer>;

  constructor(options: WhepAdmissionOptions) {
    const [first, last] = options.ports ?? ALL_PORTS;
    this.#options = options;
    this.#pending = new PendingSet(
      Math.min(PENDING.most, PENDING.ports * (last - first + 1), PENDING.descriptors * descriptorLimit()),
    );
  }

  async check(name: string, credentials: Credentials): Promise<OpenSession> {
    const { access, broadcasts, audience, scheduler, log, metrics } = this.#options;
    const claims = await access.check("watch", name, credentials);
    broadcasts.find(name);
    if (audience.isFull) throw overloaded();
    const identity = { id: newId(), address: credentials.address, params: credentials.params ?? {}, claims };
    const fields = { client: identity.id, address: identity.address, watch: name };
    return async (_offer, address, onClosed) => {
      const { WhepViewer } = await import("../whep/whep-viewer.ts");
      const leave = (): void => this.#pending.leave(session);
      const session = new WhepViewer({ address, scheduler, onConnected: leave, onClosed });
      session.onEnd(leave);
      this.#pending.enter(session, identity.address)?.end(overloaded());
      const begin = (): void => {
        const broadcast = broadcasts.find(name);
        const line: ViewerLine = {
          close: (error) => session.end(error),
          onClose: (listener) => session.onEnd(listener),
        };
        session.check(broadcasts.lives.get(name)?.feed.catalog);
        const visit = new Visit("whep", scheduler, metrics.visits);
        audience.add(line);
        session.onEnd(access.onExpiry(claims, line.close));
        session.onEnd((error) =>
          log.info({ ...fields, ...visit.sumUp(), cause: error?.message }, "WHEP viewer left"),
        );
        log.info(fields, "WHEP viewer admitted");
        broadcast.seat(line, identity, visit, (feed) => session.play(feed, networkOf(identity.address)));
      };
      return { session, begin };
    };
  }
}
