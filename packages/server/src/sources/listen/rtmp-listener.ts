import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import type { Writable } from "node:stream";
import { messageOf } from "@weir/session";
import { type FfmpegInput, LIVE_THREADS } from "../decode/ffmpeg-decoder.ts";
import { RtmpSession } from "./rtmp-session.ts";
import { type Endpoint, MAX_WAITING, MAX_WAITING_PER_ADDRESS, PATIENCE_MS, type Stage } from "./stage.ts";

const FLV_ON_STDIN: FfmpegInput = {
  url: "pipe:0",
  protocols: "pipe",
  flags: ["-f", "flv", "-analyzeduration", "500000", ...LIVE_THREADS],
};

/**
 * Listens for RTMP, and resolves with the function that stops it. We speak the protocol ourselves because
 * ffmpeg's listener takes any key and serves one client at a time; ffmpeg gets only accepted media.
 */
export async function listenRtmp({ host, port }: Endpoint, stage: Stage): Promise<() => Promise<void>> {
  const sockets = new Set<Socket>();
  const waiting = new Map<Socket, string>();
  const server = createServer({ noDelay: true }, (socket) => {
    const address = socket.remoteAddress ?? "";
    // The longest wait gives way, so that idle connections cannot keep a publisher out.
    const neighbours = [...waiting.keys()].filter((other) => waiting.get(other) === address);
    const [oldest] =
      neighbours.length >= MAX_WAITING_PER_ADDRESS
        ? neighbours
        : waiting.size >= MAX_WAITING
          ? waiting.keys()
          : [];
    if (oldest) waiting.delete(oldest.destroy());

    sockets.add(socket);
    waiting.set(socket, address);
    socket.on("close", () => {
      sockets.delete(socket);
      waiting.delete(socket);
    });
    serve(socket, address, stage, () => waiting.delete(socket));
  });
  await once(server.listen(port, host), "listening");
  // Running out of descriptors for one client is no reason to stop.
  server.on("error", () => {});
  return async () => {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  };
}

function serve(socket: Socket, address: string, stage: Stage, onAccepted: () => void): void {
  let decoder: Writable | undefined;
  const deadline = setTimeout(() => socket.destroy(), PATIENCE_MS);
  const session = new RtmpSession({
    send: (bytes) => socket.write(bytes),
    media: (bytes) => {
      deadline.refresh();
      if (decoder?.write(bytes) === false) socket.pause();
    },
    publish: async (key) => {
      if (!(await stage.admits(key || undefined, address))) {
        session.refuse();
        socket.end();
      } else if (!socket.destroyed) {
        onAccepted();
        decoder = stage.present(FLV_ON_STDIN, address, () => socket.destroy()).stdin;
        decoder.on("drain", () => socket.resume());
        session.accept();
      }
    },
  });
  socket.on("data", (bytes: Buffer) => {
    try {
      session.receive(bytes);
    } catch (error) {
      stage.refuse(address, messageOf(error));
      socket.destroy();
    }
  });
  socket.on("error", () => {});
  socket.on("close", () => {
    clearTimeout(deadline);
    decoder?.end();
  });
}
