import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { table } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { ip } from "../shared/namespace.ts";
import { median } from "../shared/stats.ts";
import { targetTable } from "../shared/targets.ts";

const MBPS = 4;
const BUFFERS_MS = [20, 200, 1000];
const RUNS = 3;
const SERVER = "10.77.0.2";

type Share = Record<"packets" | "media" | "tcp", number>;
type Row = [buffer: number, packets: number, media: number, tcp: number, besideStrict: number];

/** One viewer beside a download under the kernel's CUBIC, across network namespaces. Needs Linux and root. */
export async function run(bench: Bench): Promise<void> {
  if (process.platform !== "linux" || process.getuid?.() !== 0)
    throw new RangeError("cubic makes network namespaces, so it needs Linux and root");
  const trials = BUFFERS_MS.map((buffer) => measure(bench, buffer));
  // If one fails, the others must still remove their namespaces.
  await Promise.allSettled(trials);
  const rows = await Promise.all(trials);
  console.log(
    `${table(["Buffer ms", "Weir's packets Mbit/s", "Its media", "CUBIC's data", "CUBIC beside strict"], rows)}\n`,
  );
  const worst = (of: (row: Row) => number): number => 100 * Math.min(...rows.map(of));
  console.log(
    targetTable([
      {
        name: "CUBIC, % of its rate beside strict, at worst",
        value: worst((row) => row[3] / row[4]),
        least: 90,
      },
      { name: "Weir's packets, % of the link, at worst", value: worst((row) => row[1] / MBPS), least: 25 },
    ]),
  );
}

async function measure(bench: Bench, buffer: number): Promise<Row> {
  const namespaces = ["near", "router", "far"].map((name) => `weir-${name}-${buffer}-${process.pid}`);
  const [near = "", router = "", far = ""] = namespaces;
  const runs: [adaptive: Share, strict: Share][] = [];
  try {
    for (const name of namespaces) ip(`netns add ${name}`);
    // The queue is in a router: TCP would not fill one on its own machine.
    ip(`netns exec ${router} sysctl -w net.ipv4.ip_forward=1`);
    for (const [side, name] of [near, far].entries()) {
      ip(
        `link add wire netns ${name} type veth peer port${side} netns ${router}`,
        `-n ${name} address add 10.77.${side}.2/24 dev wire`,
        `-n ${router} address add 10.77.${side}.1/24 dev port${side}`,
        `-n ${name} link set wire gso_max_segs 1 up`,
        `-n ${router} link set port${side} up`,
        `-n ${name} route add default via 10.77.${side}.1 congctl cubic`,
      );
    }
    ip(
      `netns exec ${router} tc qdisc add dev port1 root tbf rate ${MBPS}mbit burst 3000 latency ${buffer}ms`,
    );
    const seconds = bench.quick ? 5 : 30;
    while (runs.length < (bench.quick ? 1 : RUNS)) {
      runs.push([await share(near, far, "adaptive", seconds), await share(near, far, "strict", seconds)]);
      bench.log(`${buffer} ms buffer: ${JSON.stringify(runs.at(-1))}`);
    }
  } finally {
    for (const name of namespaces) ip(`netns delete ${name}`);
  }
  const of = (side: 0 | 1, figure: keyof Share): number => median(runs.map((run) => run[side][figure]));
  return [buffer, of(0, "packets"), of(0, "media"), of(0, "tcp"), of(1, "tcp")];
}

async function share(near: string, far: string, congestion: string, seconds: number): Promise<Share> {
  const inside = (namespace: string, ...args: string[]) => {
    const node = [process.execPath, ...process.execArgv, join(import.meta.dirname, "ends.ts")];
    return spawn("ip", ["netns", "exec", namespace, ...node, SERVER, ...args], {
      stdio: ["ignore", "pipe", "inherit"],
    });
  };
  const server = inside(near, "send", congestion);
  try {
    await once(server.stdout, "data");
    return JSON.parse(await text(inside(far, "receive", String(seconds)).stdout));
  } finally {
    await Promise.all([once(server, "exit"), server.kill("SIGKILL")]);
  }
}
