import type { Micros } from "@weir/dccp";

/** Viewers up to which nothing is traded for the server's CPU, and from which all of it is. */
const FEW = 20;
const MANY = 100;

/** What a sender gives up in precision so that one core can serve many. */
export interface CrowdAllowance {
  /** Packets sent one by one cost the engine several times what a burst does. */
  readonly burst: Micros;
  /** Packets wait their turn in the server after they are stamped, which is no queue on the path. */
  readonly ownDelay: Micros;
}

export function allowanceFor(viewers: number): CrowdAllowance {
  const share = Math.max(0, Math.min(1, (viewers - FEW) / (MANY - FEW)));
  return { burst: 40_000 * share, ownDelay: 30_000 * share };
}
