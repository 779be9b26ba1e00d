import type { LoadMeasurement } from "../../../apps/cli/src/load/viewer-pool.ts";
import { DEADLINE_MS } from "./part.ts";
import type { Remote } from "./process.ts";
import type { Viewers } from "./viewers.ts";
import type { WeirServer } from "./weir-server.ts";

export interface Served extends LoadMeasurement {
  /** The server's CPU. */
  readonly cores: number;
}

/** What the viewers get over `seconds`, and what it costs the server. */
export async function measure(
  server: Remote<WeirServer>,
  viewers: Remote<Viewers>,
  seconds: number,
): Promise<Served> {
  const before = await server.cpu();
  const measured = await viewers.measure(seconds, DEADLINE_MS);
  const after = await server.cpu();
  return { ...measured, cores: (after.seconds - before.seconds) / (after.at - before.at) };
}
