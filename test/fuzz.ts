/** Feeds mutated inputs to our parsers, and fails on a throw, a hang or memory that keeps growing. */
import { once } from "node:events";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { TARGETS } from "./fuzz/targets.ts";
import type { FuzzJob } from "./fuzz/worker.ts";

const USAGE = `Usage: npm run fuzz -- [--inputs N] [--seed N] [TARGET...]
Each target gets ten million inputs by default. Targets: ${Object.keys(TARGETS).join(", ")}`;
const HANG_SECONDS = 30;

/** Gives what went wrong, if anything did. */
async function run(job: FuzzJob): Promise<string | undefined> {
  const worker = new Worker(new URL("fuzz/worker.ts", import.meta.url), { workerData: job });
  let failure: string | undefined;
  let seen = 0;
  const watchdog = setInterval(() => {
    if (job.progress[0] === seen) {
      failure = `No progress for ${HANG_SECONDS} s`;
      void worker.terminate();
    }
    seen = job.progress[0] ?? 0;
  }, HANG_SECONDS * 1000);
  await once(worker, "exit").catch((error: Error) => {
    failure = error.message;
  });
  clearInterval(watchdog);
  return failure;
}

function readArguments(): { names: string[]; inputs: number; seed: number } {
  const { values, positionals } = parseArgs({
    options: { inputs: { type: "string", default: "1e7" }, seed: { type: "string", default: "1" } },
    allowPositionals: true,
  });
  for (const [flag, value] of Object.entries(values)) {
    if (!Number.isSafeInteger(Number(value)) || Number(value) < 1) {
      throw new Error(`--${flag} must be a whole number above 0, not "${value}"`);
    }
  }
  const unknown = positionals.find((name) => !Object.hasOwn(TARGETS, name));
  if (unknown !== undefined) throw new Error(`There is no target named "${unknown}"`);
  const names = positionals.length > 0 ? positionals : Object.keys(TARGETS);
  return { names, inputs: Number(values.inputs), seed: Number(values.seed) };
}

if (process.argv.includes("--help")) {
  console.log(USAGE);
  process.exit(0);
}
try {
  const { names, inputs, seed } = readArguments();
  for (const name of names) {
    const progress = new Float64Array(new SharedArrayBuffer(8));
    const started = performance.now();
    const failure = await run({ name, inputs, seed, progress });
    if (failure) {
      console.error(`${name}: FAILED after ${progress[0]} inputs with --seed ${seed}\n${failure}`);
      process.exitCode = 1;
    } else {
      console.log(
        `${name}: ${inputs} inputs in ${((performance.now() - started) / 1000).toFixed(1)} s, no fault`,
      );
    }
  }
} catch (error) {
  console.error(`${(error as Error).message}\n${USAGE}`);
  process.exitCode = 2;
}
