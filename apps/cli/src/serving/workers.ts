import { type ChildProcess, fork } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "@weir/server";
import { IpcHub, reservePort, type Worker } from "@weir/server/internal";
import type { ServerFlags } from "./flags.ts";

const PLACE_VARIABLE = "WEIR_INTERNAL_WORKER";
const RESTART_DELAY_MS = 500;

export interface Place extends Omit<Worker, "bus"> {
  readonly port: number;
}

/** From a worker: it listens at `url`, or it has met an error that a restart would not cure. */
export type Report = { readonly url: string } | { readonly failure: string };

/** Defined in a worker process. */
export function ownPlace(): Place | undefined {
  const place = process.env[PLACE_VARIABLE];
  return place && process.send ? JSON.parse(place) : undefined;
}

export function report(message: Report): Promise<void> {
  return new Promise((resolve) => process.send?.(message, () => resolve()));
}

/** Runs this same command in each worker, and replaces any that dies, until `stopped`. */
export async function superviseWorkers(
  flags: ServerFlags,
  log: Logger,
  stopped: Promise<NodeJS.Signals>,
  onReady: (url: string) => void,
): Promise<void> {
  if (process.platform !== "linux") throw new Error("--workers needs Linux, which can share a UDP port");
  const port = await reservePort(flags.host, flags.port);
  const directory = mkdtempSync(join(tmpdir(), "weir-"));
  process.once("exit", () => rmSync(directory, { recursive: true, force: true }));
  const hub = new IpcHub();
  const running = new Map<ChildProcess, Promise<void>>();
  const failure = Promise.withResolvers<never>();
  let stopping = false;

  const start = (index: number): Promise<string> => {
    const place: Place = { index, count: flags.workers, directory, port };
    const child = fork(process.argv[1] as string, process.argv.slice(2), {
      env: { ...process.env, [PLACE_VARIABLE]: JSON.stringify(place) },
      serialization: "advanced",
      stdio: [index === 0 ? "inherit" : "ignore", "inherit", "inherit", "ipc"],
    });
    hub.add(child);
    const ready = Promise.withResolvers<string>();
    let wasReady = false;
    child.on("error", failure.reject).on("message", (message: Report) => {
      if ("failure" in message) failure.reject(new Error(message.failure));
      if (!("url" in message)) return;
      wasReady = true;
      ready.resolve(message.url);
    });
    const closed = Promise.withResolvers<void>();
    running.set(child, closed.promise);
    child.once("close", async (code, signal) => {
      running.delete(child);
      closed.resolve();
      await sleep(RESTART_DELAY_MS, undefined, { ref: !stopping });
      if (stopping) return;
      if (!wasReady)
        return failure.reject(new Error(`worker ${index} died as it started (${signal ?? code})`));
      log.error({ worker: index, code, signal }, "a worker died; starting another");
      void start(index);
    });
    return ready.promise;
  };

  // The first goes alone: it opens the source, and makes the certificate that the rest share.
  void start(0).then(async (url) => {
    if (stopping) return;
    await Promise.all(Array.from({ length: flags.workers - 1 }, (_, index) => start(index + 1)));
    onReady(url);
  });
  let signal: NodeJS.Signals = "SIGINT";
  try {
    signal = await Promise.race([stopped, failure.promise]);
  } finally {
    stopping = true;
    for (const child of running.keys()) child.kill(signal);
    await Promise.all(running.values());
  }
}
