import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { ROOT } from "./build.ts";

export interface RunningWeir {
  /** The origin that it printed. */
  readonly url: string;
  readonly port: number;
  readonly process: ChildProcess;
  /** All that it has printed, on either stream. */
  output(): string;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

export interface Launch {
  /** Another program that takes the command's flags. */
  readonly main?: string;
  /** Run first in the same process, as `ulimit` must be. */
  readonly shell?: string;
}

/** Runs the real `weir` command from source, on a free port unless `args` name one, until it prints its URL. */
export async function startWeir(
  args: readonly string[],
  env?: NodeJS.ProcessEnv,
  { main = join(ROOT, "apps/cli/src/main.ts"), shell }: Launch = {},
): Promise<RunningWeir> {
  const port = args.includes("--port") ? [] : ["--port", "0"];
  const command = [process.execPath, "-C", "weir-source", main, ...args, ...port];
  const [file = "", ...rest] = shell ? ["sh", "-c", `${shell}; exec "$@"`, "sh", ...command] : command;
  const child = spawn(file, rest, {
    env: { ...process.env, WEIR_DRAIN_MS: "0", ...env },
  });
  const exited = once(child, "close");
  const stop = async (signal: NodeJS.Signals = "SIGTERM"): Promise<void> => {
    child.kill(signal);
    const impatience = setTimeout(() => child.kill("SIGKILL"), 5000);
    await exited;
    clearTimeout(impatience);
  };
  let output = "";
  const printed = new Promise<RegExpExecArray>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        output += text;
        const origin = /https?:\/\/[\w.[\]:-]+:(\d+)(?=\D)/.exec(output);
        if (origin) resolve(origin);
      });
    }
    exited.then(() => reject(new Error(`weir ${args.join(" ")} ended early:\n${output}`)), reject);
  });
  const origin = await printed;
  return { url: origin[0], port: Number(origin[1]), process: child, output: () => output, stop };
}
