import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { table } from "@weir/sim";
import type { Bench } from "../shared/bench.ts";
import { ip } from "../shared/namespace.ts";
import { targetTable } from "../shared/targets.ts";

const MBPS = 4;
const BUFFERS_MS = [20, 200, 1000];
const NAMESPACES = ["near", "router", "far"].map((name) => `weir-${name}-${process.pid}`);
const [NEAR = "", ROUTER = "", FAR = ""] = NAMESPACES;
const SERVER = "10.77.0.2";

/** One viewer beside a download under the kernel's CUBIC, across network namespaces. Needs Linux and root. */
export async function run(bench: Bench): Promise<void> {
  if (process.platform !== "linux" || process.getuid?.() !== 0)
    throw new RangeError("cubic makes network namespaces, so it needs Linux and root");
  const rows: [buffer: number, packets: number, media: number, tcp: number, besideStrict: number][] = [];
  try {
    for (const name of NAMESPACES) ip(`netns add ${name}`);
    // The queue is in a router: TCP would not fill one on its own machine.
    ip(`netns exec ${ROUTER} sysctl -w net.ipv4.ip_forward=1`);
    for (const [side, name] of [NEAR, FAR].entries()) {
      ip(`link add wire netns ${name} type veth peer port${side} netns ${ROUTER}`);
      ip(`-n ${name} address add 10.77.${side}.2/24 dev wire`);
      ip(`-n ${ROUTER} address add 10.77.${side}.1/24 dev port${side}`);
      ip(`-n ${name} link set wire gso_max_segs 1 up`);
      ip(`-n ${ROUTER} link set port${side} up`);
      ip(`-n ${name} route add default via 10.77.${side}.1 congctl cubic`);
    }
    for (const buffer of BUFFERS_MS) {
      bench.log(`${buffer} ms buffer`);
      const bottleneck = `tbf rate ${MBPS}mbit burst 3000 latency ${buffer}ms`;
      ip(`netns exec ${ROUTER} tc qdisc replace dev port1 root ${bottleneck}`);
      const seconds = bench.quick ? 5 : 30;
      const [adaptive, strict] = [await share("adaptive", seconds), await share("strict", seconds)];
      rows.push([buffer, adaptive.packets, adaptive.media, adaptive.tcp, strict.tcp]);
    }
  } finally {
    for (const name of NAMESPACES) ip(`netns delete ${name}`);
  }
  console.log(
    `${table(["Buffer ms", "Weir's packets Mbit/s", "Its media", "CUBIC's data", "CUBIC beside strict"], rows)}\n`,
  );
  const worst = (of: (row: (typeof rows)[0]) => number): number => 100 * Math.min(...rows.map(of));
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

async function share(
  congestion: string,
  seconds: number,
): Promise<Record<"packets" | "media" | "tcp", number>> {
  const inside = (namespace: string, ...args: string[]) => {
    const node = [process.execPath, ...process.execArgv, join(import.meta.dirname, "ends.ts")];
    return spawn("ip", ["netns", "exec", namespace, ...node, SERVER, ...args], {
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
