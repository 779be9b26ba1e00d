import { spawn } from "node:child_process";
import { once } from "node:events";
import { globSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";

export const ROOT: string = dirname(import.meta.dirname);

export interface Manifest {
  name: string;
  private?: boolean;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

export interface Project {
  readonly directory: string;
  readonly manifest: Manifest;
}

export function manifestIn(directory: string): Manifest {
  return JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
}

export function projects(): Project[] {
  return globSync("{packages,apps}/*/package.json", { cwd: ROOT })
    .map((path) => join(ROOT, dirname(path)))
    .map((directory) => ({ directory, manifest: manifestIn(directory) }));
}

/** Runs a command line and gives its stdout. All that it printed is shown only if it fails. */
export async function shell(
  command: string,
  cwd: string,
  env: NodeJS.ProcessEnv = process.env,
): Promise<string> {
  const child = spawn(command, { cwd, env, shell: true, stdio: ["ignore", "pipe", "pipe"] });
  const [stdout, stderr, [code]] = await Promise.all([
    child.stdout.setEncoding("utf8").toArray(),
    child.stderr.setEncoding("utf8").toArray(),
    once(child, "close"),
  ]);
  if (code !== 0) throw new Error(`"${command}" failed in ${cwd}:\n${stdout.join("")}${stderr.join("")}`);
  return stdout.join("");
}

/** Does every job, a core each, and exits with the messages of those that failed. */
export async function inParallel<Job>(
  jobs: readonly Job[],
  work: (job: Job) => Promise<unknown>,
): Promise<void> {
  const queue = jobs.values();
  const failures: string[] = [];
  const worker = async (): Promise<void> => {
    for (const job of queue) await work(job).catch((error) => failures.push(error.message));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  if (failures.length === 0) return;
  console.error(failures.join("\n"));
  process.exit(1);
}
