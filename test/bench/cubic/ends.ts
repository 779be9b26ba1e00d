// The two ends of the link: `ADDRESS send CONGESTION`, and `ADDRESS receive SECONDS`.
import { readFileSync } from "node:fs";
import { connect, createServer as createTcpServer } from "node:net";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { Congestion } from "@weir/media";
import { createServer, testSource } from "@weir/server";
import { ViewerPool } from "../../../apps/cli/src/load/viewer-pool.ts";

const [WEIR_PORT, TCP_PORT] = [4433, 5001];
const SETTLING_MS = 15_000;
/** Bytes of a full TCP segment on Ethernet, for each byte of data. */
const TCP_FRAMING = 1514 / 1448;
const [host = "", role, setting] = process.argv.slice(2);

if (role === "send") {
  const server = await createServer({ host, port: WEIR_PORT, congestion: setting as Congestion });
  server.broadcast("live", testSource({ renditions: 3 }));
  const block = Buffer.alloc(16_384);
  const endless = (): Readable =>
    new Readable({
      read() {
        this.push(block);
      },
    });
  createTcpServer((socket) => endless().pipe(socket.on("error", () => {}))).listen(TCP_PORT, host, () =>
    console.log("ready"),
  );
} else {
  const seconds = Number(setting);
  const crowd = new ViewerPool({ url: `http://${host}:${WEIR_PORT}`, name: "live" });
  await crowd.grow(1, 1);
  const download = connect(TCP_PORT, host).resume();
  await sleep(SETTLING_MS);
  const counters = (): [tcp: number, wire: number] => [
    download.bytesRead,
    Number(readFileSync("/sys/class/net/wire/statistics/rx_bytes", "utf8")),
  ];
  const before = counters();
  const { mbps } = await crowd.measure(seconds, { deadline: Infinity });
  const [tcp = 0, wire = 0] = counters().map(
    (bytes, i) => (8 * (bytes - (before[i] as number))) / seconds / 1e6,
  );
  console.log(JSON.stringify({ media: mbps, packets: wire - TCP_FRAMING * tcp, tcp }));
  process.exit();
}
