import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { table } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { targetTable } from "../shared/targets.ts";

const MBPS = 4;
const BUFFERS_MS = [20, 200, 1000];
const [NEAR, FAR] = [`weir-near-${process.pid}`, `weir-far-${process.pid}`];
const ADDRESSES = { [NEAR]: "10.77.0.1", [FAR]: "10.77.0.2" };

/** One viewer beside a download under the kernel's CUBIC, between two network namespaces. Needs Linux and root. */
export async function run(bench: Bench): Promise<void> {
  if (process.platform !== "linux" || process.getuid?.() !== 0)
    throw new RangeError("cubic makes network namespaces, so it needs Linux and root");
  const rows: [buffer: number, weir: number, tcp: number, besideStrict: number][] = [];
  try {
    for (const name of [NEAR, FAR]) ip(`netns add ${name}`);
    ip(`link add wire netns ${NEAR} type veth peer wire netns ${FAR}`);
    for (const name of [NEAR, FAR]) {
      ip(`-n ${name} address add ${ADDRESSES[name]}/24 dev wire`);
      ip(`-n ${name} link set wire gso_max_segs 1 up`);
      ip(`-n ${name} route replace 10.77.0.0/24 dev wire congctl cubic`);
    }
    for (const buffer of BUFFERS_MS) {
      bench.log(`${buffer} ms buffer`);
      const bottleneck = `tbf rate ${MBPS}mbit burst 3000 latency ${buffer}ms`;
      ip(`netns exec ${NEAR} tc qdisc replace dev wire root ${bottleneck}`);
      const seconds = bench.quick ? 5 : 30;
      const [adaptive, strict] = [await share("adaptive", seconds), await share("strict", seconds)];
      rows.push([buffer, adaptive.weir, adaptive.tcp, strict.tcp]);
    }
  } finally {
    for (const name of [NEAR, FAR]) ip(`netns delete ${name}`);
  }
  console.log(`${table(["Buffer ms", "Weir Mbit/s", "CUBIC Mbit/s", "CUBIC beside strict"], rows)}\n`);
  const worst = (of: (row: (typeof rows)[0]) => number): number => 100 * Math.min(...rows.map(of));
  console.log(
    targetTable([
      {
        name: "CUBIC, % of its rate beside strict, at worst",
        value: worst((row) => row[2] / row[3]),
        least: 90,
      },
      { name: "Weir, % of the link, at worst", value: worst((row) => row[1] / MBPS), least: 25 },
    ]),
  );
}

function ip(command: string): void {
  execFileSync("ip", command.split(" "));
}

async function share(congestion: string, seconds: number): Promise<{ weir: number; tcp: number }> {
  const inside = (namespace: string, ...args: string[]) => {
    const node = [process.execPath, ...process.execArgv, join(import.meta.dirname, "ends.ts")];
    return spawn("ip", ["netns", "exec", namespace, ...node, ADDRESSES[NEAR] as string, ...args], {
      stdio: ["ignore", "pipe", "inherit"],
    });
  };
  const server = inside(NEAR, "send", congestion);
  try {
    await once(server.stdout, "data");
    return JSON.parse(await text(inside(FAR, "receive", String(seconds)).stdout));
  } finally {
    await Promise.all([once(server, "exit"), server.kill("SIGKILL")]);
  }
}
