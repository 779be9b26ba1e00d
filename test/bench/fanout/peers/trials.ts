// A program for a fresh network namespace, in which it starts one server at a time, and its viewers.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Summary } from "../../../../apps/cli/src/load/summary.ts";
import type { SyntheticOptions } from "../../../support/synthetic-encoder.ts";
import { ip } from "../../shared/namespace.ts";
import { DEADLINE_MS, JOINS_PER_SECOND } from "../part.ts";
import { expose, onCoresOf, start } from "../process.ts";
import type { Viewers } from "../viewers.ts";
import type { WeirServer } from "../weir-server.ts";
import { ADDRESS, RTP_SERVERS } from "./rtp-servers.ts";
import type { RtpViewers } from "./rtp-viewers.ts";

/** The first seconds go to compiling, and to the heap's growth. */
const SETTLING_MS = 10_000;
/** USER_HZ. */
const TICKS_PER_SECOND = 100;

export type Contender = "Weir" | keyof typeof RTP_SERVERS;
export interface Result extends Summary {
  /** The server's CPU, in all its threads. */
  readonly cores: number;
}

/** Its utime and stime (proc(5)). */
function cpuSeconds(pid: number | undefined): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").replace(/.*\) /, "").split(" ");
  return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
}

async function costOf(pid: number | undefined, measure: () => Promise<Summary>): Promise<Result> {
  await sleep(SETTLING_MS);
  const [before, from] = [cpuSeconds(pid), performance.now()];
  const summary = await measure();
  return { ...summary, cores: (1000 * (cpuSeconds(pid) - before)) / (performance.now() - from) };
}

async function runWeir(stream: SyntheticOptions, size: number, seconds: number): Promise<Result> {
  const server = start<WeirServer>("weir-server.ts", "server");
  const viewers = start<Viewers>("viewers.ts", "viewers");
  try {
    await viewers.join(await server.listen(stream, { limits: { maxLoad: 1 } }), size, JOINS_PER_SECOND);
    return await costOf(server.child.pid, () => viewers.measure(seconds, DEADLINE_MS));
  } finally {
    await Promise.all([server.kill(), viewers.kill()]);
  }
}

const api = {
  async run(name: Contender, stream: SyntheticOptions, size: number, seconds: number): Promise<Result> {
    if (name === "Weir") return runWeir(stream, size, seconds);
    const { command, args, files } = RTP_SERVERS[name];
    const cwd = mkdtempSync(join(tmpdir(), "weir-peer-"));
    for (const [file, text] of Object.entries(files)) writeFileSync(join(cwd, file), text);
    const [program = "", ...rest] = [...onCoresOf("server"), command, ...args];
    const server = spawn(program, rest, { cwd, stdio: "ignore" });
    const exited = once(server, "exit");
    const viewers = start<RtpViewers>("peers/rtp-viewers.ts", "viewers");
    try {
      await viewers.join(name, stream, size);
      return await costOf(server.pid, () => viewers.measure(seconds, DEADLINE_MS));
    } finally {
      server.kill("SIGKILL");
      await Promise.all([exited, viewers.kill()]);
      rmSync(cwd, { recursive: true });
    }
  },
};

// ICE leaves loopback's own address out. Packets for this one go over loopback all the same.
ip(
  "link set lo up",
  "link add near type veth peer far",
  `address add ${ADDRESS}/24 dev near`,
  "link set near up",
  "link set far up",
);
expose(api);
export type Trials = typeof api;
