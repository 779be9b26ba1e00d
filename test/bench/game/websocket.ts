import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { UdpLink } from "@weir/sim";
import { canHaveOwnNetwork, OWN_NETWORK } from "../shared/namespace.ts";
import type { Pipe } from "./contenders.ts";
import type { FromEnds, ToEnds } from "./websocket-ends.ts";

export const canTunnel: boolean = existsSync("/dev/net/tun") && canHaveOwnNetwork();

/** A WebSocket on the kernel's TCP. Each of its IP packets crosses `link` in a datagram. */
export async function overWebSocket(link: UdpLink, onState: (state: Uint8Array) => void): Promise<Pipe> {
  const [server, client] = [createSocket("udp4"), createSocket("udp4")];
  await once(server.bind(0, "127.0.0.1"), "listening");
  link.target = server.address().port;
  const node = [process.execPath, ...process.execArgv, join(import.meta.dirname, "websocket-ends.ts")];
  const ends = spawn(OWN_NETWORK[0], [OWN_NETWORK[1], ...node], {
    stdio: ["ignore", "inherit", "inherit", "ipc"],
    serialization: "advanced",
  });
  const tell = (message: ToEnds): void => void (ends.connected && ends.send(message));
  let relayPort = 0;
  client.on("message", (packet) => tell({ packet }));
  server.on("message", (packet, { port }) => {
    relayPort = port;
    tell({ packet });
  });
  await new Promise<void>((resolve, reject) => {
    ends.on("exit", () => reject(new Error("the WebSocket's ends did not start")));
    ends.on("message", (message: FromEnds) => {
      if (message === "open") resolve();
      else if ("state" in message) onState(message.state);
      else if (message.from === "client") client.send(message.packet, link.port, "127.0.0.1");
      else server.send(message.packet, relayPort, "127.0.0.1");
    });
  });
  return {
    send: (state) => tell({ state }),
    async close(): Promise<void> {
      ends.removeAllListeners("message").disconnect();
      await once(ends, "exit");
      for (const socket of [server, client]) socket.close();
    },
  };
}
