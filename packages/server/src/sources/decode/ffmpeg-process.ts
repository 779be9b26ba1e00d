import { type ChildProcessWithoutNullStreams, execFile, spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import { promisify } from "node:util";
import { WeirError } from "@weir/session";

const OLDEST_VERSION = 5;
const KEPT_STDERR = 4096;

/** The PATH on which a usable ffmpeg was last found. */
let foundOn: string | undefined;

/** Why ffmpeg cannot be used, or nothing if it can. */
export async function ffmpegProblem(): Promise<string | undefined> {
  const path = process.env.PATH ?? "";
  if (path === foundOn) return undefined;
  const run = promisify(execFile)("ffmpeg", ["-version"], { timeout: 20_000, windowsHide: true });
  const output = await run.catch((error: NodeJS.ErrnoException) => error);
  if (output instanceof Error) {
    return output.code === "ENOENT"
      ? "ffmpeg is not installed (or not on PATH)"
      : "ffmpeg on PATH does not run";
  }
  const version = Number(/^ffmpeg version n?(\d+)\./.exec(output.stdout)?.[1]);
  if (version < OLDEST_VERSION) return `ffmpeg ${version} is too old (${OLDEST_VERSION} or later works)`;
  foundOn = path;
  return undefined;
}

export async function requireFfmpeg(purpose: string): Promise<void> {
  const problem = await ffmpegProblem();
  if (problem) throw new WeirError("unsupported", `${purpose} needs ffmpeg, but ${problem}`);
}

const running = new Set<ChildProcessWithoutNullStreams>();

function killRunning(): void {
  for (const child of running) child.kill("SIGKILL");
}

/** An ffmpeg that ends with this process. If we are killed outright, its broken pipes end it. */
export class FfmpegProcess {
  readonly stdin: Writable;
  readonly stdout: Readable;
  /** Resolves when it has ended: with the cause, if it failed. */
  readonly exited: Promise<string | undefined>;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #secrets: readonly string[];
  #stderr = "";

  /** `secrets` are left out of the cause of a failure, as is every URL. */
  constructor(args: readonly string[], secrets: readonly string[]) {
    // In a process group of its own, Ctrl-C reaches only us, and viewers are drained in order.
    const child = spawn("ffmpeg", args, { detached: process.platform !== "win32", windowsHide: true });
    this.#child = child;
    this.#secrets = secrets.filter(Boolean);
    this.stdin = child.stdin.on("error", () => {});
    this.stdout = child.stdout;
    child.stderr.setEncoding("utf8").on("data", (text: string) => this.#record(text));
    child.on("error", (error) => this.#record(`ffmpeg did not start: ${error.message}\n`));
    if (running.add(child).size === 1) process.on("exit", killRunning);
    this.exited = new Promise((resolve) => {
      child.on("close", (code, signal) => {
        running.delete(child);
        if (running.size === 0) process.off("exit", killRunning);
        resolve(
          code === 0 ? undefined : (this.complaint ?? `ffmpeg ended with ${signal ?? `status ${code}`}`),
        );
      });
    });
  }

  /** The gist of its last error messages, on one line. */
  get complaint(): string | undefined {
    const lines = this.#stderr
      .split(/[\r\n]+/)
      .map((line) => line.replace(/^(\[[^\]]*\] *)+|^file:.*: |^pipe:\d*: |^\w+:\/\/\S+ /g, "").trim())
      .filter(
        (line) => line && !/^(Last message|Error opening (in|out)put file |Conversion failed)/.test(line),
      );
    const gist = [...new Set(lines)]
      .slice(-2)
      .join("; ")
      .replace(/\w+:\/\/\S+/g, "the input");
    return this.#secrets.reduce((text, secret) => text.replaceAll(secret, "***"), gist) || undefined;
  }

  async kill(): Promise<void> {
    this.#child.kill("SIGKILL");
    this.stdin.destroy();
    this.stdout.destroy();
    await this.exited;
  }

  #record(text: string): void {
    this.#stderr += text;
    // Whole lines go, so that no URL is left without its scheme.
    if (this.#stderr.length > KEPT_STDERR) this.#stderr = this.#stderr.slice(-KEPT_STDERR).replace(/^.*/, "");
  }
}
