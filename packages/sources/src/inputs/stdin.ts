import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, WeirError } from "@weir/session";
import type { SourceOptions } from "../options.ts";
import { PipelineProcess } from "../process/pipeline-process.ts";
import { type Input, once } from "../process/pipeline-source.ts";
import { SELF_CONTAINED } from "./containers.ts";

/** Opening waits this long to report a bad input. A slow producer does not hold up the server beyond it. */
const OPEN_WAIT_MS = 1500;

export async function openStdin(options: SourceOptions): Promise<Input> {
  const fail = (cause: unknown): never => {
    throw new WeirError("unsupported", `cannot play standard input: ${messageOf(cause)}`, { cause });
  };
  if (process.stdin.isTTY) fail("it is a terminal; pipe video or sound into it");
  const flags = { ...SELF_CONTAINED, protocol_whitelist: "pipe", analyzeduration: "500000" };
  const input = { kind: "container", url: "pipe:0", flags, live: false } as const;
  const pipeline = new PipelineProcess({ input, options, trusted: true });
  process.stdin.pipe(pipeline.stdin);
  void pipeline.ended.then(() => process.stdin.destroy());
  await pipeline.loaded.catch(fail);
  await Promise.race([pipeline.opened, sleep(OPEN_WAIT_MS, undefined, { ref: false })]).catch(fail);
  return once(pipeline, fail);
}
