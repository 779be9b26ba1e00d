// A program for a fresh network namespace: both ends of a WebSocket, whose IP packets go by way of the parent.
import { once } from "node:events";
import { createReadStream, openSync, writeSync } from "node:fs";
import koffi from "koffi";
import { WebSocket, WebSocketServer } from "ws";
import { ip } from "../shared/namespace.ts";

export type ToEnds = { readonly packet: Uint8Array } | { readonly state: Uint8Array };
export type FromEnds =
  | { readonly packet: Uint8Array; readonly from: "server" | "client" }
  | { readonly state: Uint8Array }
  | "open";

const [OWN, MIRROR, PORT] = ["192.0.2.1", "192.0.2.2", 8080];
/** From linux/if_tun.h: the request, and IFF_TUN with IFF_NO_PI. */
const [TUNSETIFF, FLAGS] = [0x400454ca, 0x1001];
/** Offsets in an IPv4 packet without options. */
const [ADDRESSES, SOURCE_PORT] = [12, 20];

const tell = (message: FromEnds): unknown => process.send?.(message);

function openTun(name: string): number {
  const descriptor = openSync("/dev/net/tun", "r+");
  const request = Buffer.alloc(40);
  request.write(name);
  request.writeUInt16LE(FLAGS, 16);
  const ioctl = koffi.load(null).func("int ioctl(int, unsigned long, void *)");
  if (ioctl(descriptor, TUNSETIFF, request) < 0) throw new Error("cannot make a tun device");
  ip(`address add ${OWN}/24 dev ${name}`, `link set ${name} up`);
  return descriptor;
}

const tun = openTun("wire");
// With its addresses swapped, which changes no checksum, a packet comes back as if from another host.
createReadStream("", { fd: tun }).on("data", (sent) => {
  const packet = Buffer.from(sent);
  if (packet[0] !== 0x45) return;
  packet.subarray(ADDRESSES, SOURCE_PORT).swap64().swap32();
  tell({ packet, from: packet.readUInt16BE(SOURCE_PORT) === PORT ? "server" : "client" });
});
let peer: WebSocket | undefined;
process.on("message", (message: ToEnds) => {
  if ("packet" in message) writeSync(tun, message.packet);
  else peer?.send(message.state);
});
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));

// The library turns Nagle's algorithm off.
const server = new WebSocketServer({ host: OWN, port: PORT });
await once(server, "listening");
const client = new WebSocket(`ws://${MIRROR}:${PORT}`).on("message", (state: Buffer) => tell({ state }));
[[peer]] = await Promise.all([once(server, "connection"), once(client, "open")]);
tell("open");
