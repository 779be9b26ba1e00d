import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { seededRandom } from "@weir/sim";
import { childProcesses } from "../../packages/sources/src/testing/children.ts";
import { freePort } from "../../packages/sources/src/testing/free-port.ts";
import { median } from "../bench/shared/stats.ts";
import type { Target } from "../bench/shared/targets.ts";
import { type RunningWeir, startWeir } from "../support/weir-command.ts";
import { type Ledger, loiter, publish, talk, watch } from "./visitors.ts";

const DESCRIPTORS = 96;
const SEATS = { viewers: 12, members: 6 };
const CAMERAS = ["cam0", "cam1"];
const LONGEST_VISIT_MS = 8000;
const LONGEST_CALM_MS = 10_000;

/**
 * Two nodes on NATS, short of descriptors, among clients that come and go. One node has workers, which are killed
 * at random, as are the sources and NATS. The other lives throughout, so its memory shows any leak. Linux only.
 */
export async function soak(seconds: number, seed: number, log: (message: string) => void): Promise<Target[]> {
  const random = seededRandom(seed);
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(random() * items.length)] as Item;
  const folder = mkdtempSync(join(tmpdir(), "weir-soak-"));
  const [clip, journal] = [join(folder, "clip.mp4"), join(folder, "journal")];
  execFileSync("ffmpeg", [
    ..."-v error -f lavfi -i testsrc2=s=160x90:d=2[out0];sine=d=2[out1]".split(" "),
    clip,
  ]);
  const natsPort = await freePort();
  const startNats = (): ChildProcess =>
    spawn("nats-server", ["-a", "127.0.0.1", "-p", `${natsPort}`], { stdio: "ignore" });
  let nats = startNats();
  const nodes: RunningWeir[] = [];
  try {
    await sleep(1000);
    for (const flags of [[`--input=steady=${clip}`], [`--input=shaky=${clip}`, "--workers=2"]]) {
      const launch = { main: join(import.meta.dirname, "node.ts"), shell: `ulimit -n ${DESCRIPTORS}` };
      const common = ["--host=127.0.0.1", `--nats=127.0.0.1:${natsPort}`, "--drain-ms=0"];
      nodes.push(await startWeir([...flags, ...common], { SOAK_JOURNAL: journal }, launch));
    }
    const [steady, shaky] = nodes.map(({ process: { pid } }) => pid) as [number, number];
    const playAll = (): Promise<boolean[]> =>
      Promise.all(nodes.flatMap(({ url }) => ["steady", "shaky"].map((name) => playsAgain(url, name))));
    await playAll();
    const descriptorsBefore = await descriptorsAtRest([steady, shaky]);
    const ledger: Ledger = { frames: 0, members: 0, confirmed: [], answers: new Set() };
    const end = performance.now() + 1000 * seconds;
    const repeat = async (visit: (url: string, ms: number) => Promise<unknown>): Promise<void> => {
      while (performance.now() < end) await visit(pick(nodes).url, random() * LONGEST_VISIT_MS);
    };
    const victims = {
      "a worker": () => pick(childProcesses(shaky)),
      "a source": () => pick([steady, ...childProcesses(shaky)].flatMap((parent) => childProcesses(parent))),
      NATS: () => nats.pid,
    };
    const kills: string[] = [];
    const strike = async (): Promise<void> => {
      await sleep(random() * LONGEST_CALM_MS);
      // In turn, so that even a short run has each.
      const [name, choose] = Object.entries(victims)[kills.length % 3] as [string, () => number | undefined];
      kills.push(name);
      try {
        process.kill(choose() ?? Number.NaN, "SIGKILL");
        log(`killed ${name}`);
      } catch {
        log(`found no ${name} alive to kill`);
      }
      if (name !== "NATS") return;
      await sleep(200 + 2000 * random());
      nats = startNats();
    };
    const memory: number[] = [];
    await Promise.all([
      ...Array.from({ length: SEATS.viewers }, () =>
        repeat((url, ms) => watch(url, pick(["steady", "shaky", ...CAMERAS]), ms, ledger)),
      ),
      ...Array.from({ length: SEATS.members }, () =>
        repeat((url, ms) => talk(url, random() < 0.5, ms, ledger)),
      ),
      ...CAMERAS.map((name) => repeat((url, ms) => publish(url, name, 2 * ms))),
      repeat((url, ms) => loiter(url, 2 * DESCRIPTORS, ms)),
      repeat(strike),
      repeat(() => sleep(1000).then(() => memory.push(residentPages(steady) + residentPages(shaky)))),
    ]);

    const playing = await playAll();
    const descriptorsAfter = await descriptorsAtRest([steady, shaky]);
    const lines = readFileSync(journal, "utf8").split("\n");
    const heard = new Set(lines);
    const answered = lines.flatMap((line) => (line.startsWith("answered ") ? line.slice(9) : []));
    const lost =
      ledger.confirmed.filter((name) => !heard.has(`heard ${name}`)).length +
      answered.filter((name) => !ledger.answers.has(name)).length;
    const memoryInQuarter = (index: number): number =>
      median(memory.slice((index * memory.length) / 4, ((index + 1) * memory.length) / 4));
    const growth = (before: number, after: number): number => 100 * (after / before - 1);
    const surprises = nodes
      .flatMap((node) => node.output().split("\n"))
      .filter((line) => /nothing heard"|threw|^\s+at /.test(line));
    for (const line of surprises.slice(0, 10)) log(line);
    return [
      {
        name: "Servers that exited",
        value: nodes.filter((node) => node.process.exitCode !== null || node.process.signalCode).length,
        most: 0,
      },
      { name: "Faults that nothing expected", value: surprises.length, most: 0 },
      { name: "Confirmed messages that were lost", value: lost, most: 0 },
      {
        name: "Messages confirmed, both ways",
        value: ledger.confirmed.length + answered.length,
        least: seconds,
      },
      { name: "Frames watched", value: ledger.frames, least: 10 * seconds },
      { name: "Kills", value: kills.length, least: 3 },
      { name: "Sources that play on each node at the end", value: playing.filter(Boolean).length, least: 4 },
      {
        name: "Growth of descriptors",
        value: growth(descriptorsBefore, descriptorsAfter),
        most: 10,
        unit: "%",
      },
      {
        name: "Growth of resident memory",
        value: growth(memoryInQuarter(1), memoryInQuarter(3)),
        most: 10,
        unit: "%",
      },
    ];
  } finally {
    await Promise.all(nodes.map((node) => node.stop()));
    nats.kill("SIGKILL");
    rmSync(folder, { recursive: true });
  }
}

/** A worker may be waiting out its back-off. */
async function playsAgain(url: string, name: string): Promise<boolean> {
  const ledger: Ledger = { frames: 0, members: 0, confirmed: [], answers: new Set() };
  for (let tries = 0; tries < 15 && ledger.frames === 0; tries++) await watch(url, name, 2000, ledger);
  return ledger.frames > 0;
}

function residentPages(id: number): number {
  return Number(readFileSync(`/proc/${id}/statm`, "utf8").split(" ")[1]);
}

/** With nobody connected. Among visitors the count shows only where the idle sockets happen to be. */
async function descriptorsAtRest(ids: readonly number[]): Promise<number> {
  await sleep(1000);
  return ids.reduce((sum, id) => sum + readdirSync(`/proc/${id}/fd`).length, 0);
}
