// Plain JavaScript, because the repository's scripts use it on any Node before anything is built.
import { spawn } from "node:child_process";
import { constants } from "node:os";

/**
 * Runs a program in this process's stead: signals go to it, and its exit is ours.
 * @param {string} command
 * @param {string[]} args
 * @param {import("node:child_process").SpawnOptions} [options]
 */
export function handOver(command, args, options = {}) {
  const child = spawn(command, args, { stdio: "inherit", ...options });
  let signalled = false;
  /** @param {NodeJS.Signals} signal */
  const forward = (signal) => {
    // A terminal sends its Ctrl-C to the child itself.
    if (!signalled && !(signal === "SIGINT" && process.stdin.isTTY)) child.kill(signal);
    signalled = true;
  };
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) process.on(signal, forward);

  // npm signals only the shell that it runs a script in, which dies without passing the signal on.
  const parent = process.ppid;
  if (process.env.npm_lifecycle_event)
    setInterval(() => process.ppid !== parent && forward("SIGTERM"), 200).unref();

  child.on("error", (error) => {
    console.error(`weir: cannot run ${command}: ${error.message}`);
    process.exit(1);
  });
  child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal ?? "SIGTERM"]));
}
