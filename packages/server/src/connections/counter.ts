import { networkOf } from "@weir/carrier";
import { WeirError } from "@weir/session";
import * as v from "valibot";
import { fromJson, toJson } from "../cluster/json.ts";
import type { Worker } from "../cluster/worker.ts";
import type { Limits } from "../limits.ts";

const SUBJECT = "census";
const Report = v.object({
  worker: v.number(),
  /** The worker has just started: what its forerunner counted is void, and it needs everyone's counts. */
  fresh: v.optional(v.boolean()),
  counts: v.array(v.tuple([v.string(), v.number()])),
});

type ConnectionLimits = Pick<Limits, "maxConnections" | "maxConnectionsPerAddress">;

interface Tally {
  total: number;
  readonly byNetwork: Map<string, number>;
}

/** Counts connections, those of the other workers too, and holds them to the limits. */
export class ConnectionCounter {
  readonly #limits: ConnectionLimits;
  readonly #worker: Worker | undefined;
  readonly #own: Tally = { total: 0, byNetwork: new Map() };
  readonly #tallies = new Map<number, Tally>();

  constructor(limits: ConnectionLimits, worker?: Worker) {
    this.#limits = limits;
    this.#worker = worker;
    this.#tallies.set(worker?.index ?? 0, this.#own);
    worker?.bus.subscribe(SUBJECT, (message) => this.#onReport(fromJson(Report, message)));
    this.#report([], true);
  }

  /** Why one more connection from `address` would be too many. */
  refusal(address: string): WeirError | undefined {
    const { maxConnections, maxConnectionsPerAddress } = this.#limits;
    const network = networkOf(address);
    let total = 0;
    let fromNetwork = 0;
    for (const tally of this.#tallies.values()) {
      total += tally.total;
      fromNetwork += tally.byNetwork.get(network) ?? 0;
    }
    if (total >= maxConnections) {
      return new WeirError("limit", `the server is at its limit of ${maxConnections} connections`);
    }
    if (fromNetwork < maxConnectionsPerAddress) return undefined;
    return new WeirError("limit", `your address is at its limit of ${maxConnectionsPerAddress} connections`);
  }

  count(address: string, change: 1 | -1): void {
    const network = networkOf(address);
    const count = (this.#own.byNetwork.get(network) ?? 0) + change;
    record(this.#own, network, count);
    this.#report([[network, count]]);
  }

  #onReport({ worker, fresh, counts }: v.InferOutput<typeof Report>): void {
    const tally = (!fresh && this.#tallies.get(worker)) || { total: 0, byNetwork: new Map() };
    this.#tallies.set(worker, tally);
    for (const [network, count] of counts) record(tally, network, count);
    if (fresh) for (const entry of this.#own.byNetwork) this.#report([entry]);
  }

  #report(counts: [string, number][], fresh?: boolean): void {
    this.#worker?.bus.publish(SUBJECT, toJson({ worker: this.#worker.index, fresh, counts }));
  }
}

function record(tally: Tally, network: string, count: number): void {
  tally.total += count - (tally.byNetwork.get(network) ?? 0);
  if (count > 0) tally.byNetwork.set(network, count);
  else tally.byNetwork.delete(network);
}
