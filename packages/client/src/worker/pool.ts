import { WeirError } from "@weir/session";
import { scriptUrl } from "../inline.ts";

/** For each script. Decoders have threads of their own, so a worker has little to do. */
const MAX_WORKERS = 4;

interface Entry {
  readonly worker: Worker;
  /** Each hears if the worker fails. */
  readonly tenants: Set<(error: WeirError) => void>;
}

const pools = new Map<string, Set<Entry>>();

/** A place in the least busy of the workers that run `script`. A worker ends with its last tenant. */
export function rentWorker(
  script: string,
  onError: (error: WeirError) => void,
): { worker: Worker; leave(): void } {
  const pool = pools.get(script) ?? new Set<Entry>();
  pools.set(script, pool);
  const most = Math.min(MAX_WORKERS, Math.ceil((navigator.hardwareConcurrency || 2) / 2));
  if (pool.size < most) pool.add(startWorker(script, pool));
  const entry = [...pool].reduce((least, other) => (other.tenants.size < least.tenants.size ? other : least));
  entry.tenants.add(onError);
  return {
    worker: entry.worker,
    leave(): void {
      if (!entry.tenants.delete(onError) || entry.tenants.size > 0) return;
      pool.delete(entry);
      entry.worker.terminate();
    },
  };
}

function startWorker(script: string, pool: Set<Entry>): Entry {
  const entry: Entry = {
    worker: new Worker(scriptUrl(script), { type: "module", name: "weir" }),
    tenants: new Set(),
  };
  entry.worker.onerror = ({ message }) => {
    const cause = message ?? "the page's Content-Security-Policy must allow blob: scripts and workers";
    pool.delete(entry);
    for (const fail of entry.tenants)
      fail(new WeirError(message ? "internal" : "unsupported", `Weir's worker failed: ${cause}`));
  };
  return entry;
}
