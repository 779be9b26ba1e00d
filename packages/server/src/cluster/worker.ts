import type { Bus } from "./bus.ts";

/** This process's place among those that share one port. */
export interface Worker {
  /** From 0. A worker that is restarted keeps it. */
  readonly index: number;
  readonly count: number;
  /** Common to the workers, for the certificate that they make. */
  readonly directory: string;
  /** Reaches the other workers, and no other node. */
  readonly bus: Bus;
}
