import { CubicRule } from "./cubic-rule.ts";
import { type DownloadOptions, download } from "./download.ts";
import type { SimulatedFlow } from "./flow.ts";
import type { TcpVariant } from "./tcp.ts";

/** CUBIC overshoots by many segments at once. Without SACK, each overshoot would end in a timeout. */
const CUBIC: TcpVariant = { newRule: () => new CubicRule(), sack: true };

/** One endless TCP download under CUBIC. */
export function cubic(options: DownloadOptions = {}): SimulatedFlow {
  return download("cubic", CUBIC, options);
}
