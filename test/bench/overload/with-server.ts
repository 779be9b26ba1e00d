import { STREAM } from "../fanout/part.ts";
import { type Remote, start } from "../fanout/process.ts";
import type { Viewers } from "../fanout/viewers.ts";
import type { WeirServer } from "../fanout/weir-server.ts";

export interface Setting {
  /** Of the core, which the application takes in the server's own thread. */
  readonly share?: number;
  /** The lengths of the application's turns. */
  readonly slicesMs?: readonly number[];
  /** Whether another process takes half of the server's core, so that the server fills before the viewers' core does. */
  readonly hasNeighbour?: boolean;
  readonly maxLoad?: number;
}

/** Runs `trial` on a fresh server, with no viewer yet. */
export async function withServer<Result>(
  { share, slicesMs, hasNeighbour, maxLoad }: Setting,
  trial: (url: string, viewers: Remote<Viewers>, server: Remote<WeirServer>) => Promise<Result>,
): Promise<Result> {
  const server = start<WeirServer>("weir-server.ts", "server");
  const viewers = start<Viewers>("viewers.ts", "viewers");
  const neighbour = hasNeighbour ? start<WeirServer>("weir-server.ts", "server") : undefined;
  try {
    await neighbour?.occupy(1);
    const url = await server.listen(STREAM, { limits: { maxLoad } });
    if (share) await server.occupy(share, slicesMs);
    return await trial(url, viewers, server);
  } finally {
    await Promise.all([server.kill(), viewers.kill(), neighbour?.kill()]);
  }
}
