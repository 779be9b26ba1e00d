// The two ends of the link: `ADDRESS send CONGESTION`, and `ADDRESS receive SECONDS`.
import { connect, createServer as createTcpServer } from "node:net";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { Congestion } from "@weir/media";
import { createServer, testSource } from "@weir/server";
import { ViewerPool } from "../../../apps/cli/src/load/viewer-pool.ts";

const [WEIR_PORT, TCP_PORT] = [4433, 5001];
const SETTLING_MS = 15_000;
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
  const before = download.bytesRead;
  const { mbps } = await crowd.measure(seconds, { deadline: Infinity });
  console.log(JSON.stringify({ weir: mbps, tcp: (8 * (download.bytesRead - before)) / seconds / 1e6 }));
  process.exit();
}
