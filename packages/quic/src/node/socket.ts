import { createSocket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import type { SocketAddress, Transmit } from "../connection/types.ts";
import { MAX_RECEIVED } from "../wire/header.ts";

export interface SocketOptions {
  /** A literal address. */
  readonly address: string;
  readonly port: number;
  readonly reusePort?: boolean;
  /** Bytes to ask of the system each way, which may give fewer. */
  readonly bufferSize: number;
  /** The callee may change the datagram, which is valid only during the call. */
  onDatagram(datagram: Uint8Array, from: SocketAddress): void;
}

export interface UdpSocket {
  /** A datagram that the system will not take at once is lost. */
  readonly send: Transmit;
  /** Sends what it was given first. */
  close(): Promise<void>;
}

/** Datagrams that may wait in Node for room in the system's buffer. More are lost. */
const MAX_UNSENT = 1024;

/** The quickest kind that this system has. */
export async function openSocket(options: SocketOptions): Promise<UdpSocket> {
  const isKnownLinux = process.platform === "linux" && ["x64", "arm64"].includes(process.arch);
  const linux = isKnownLinux ? await import("./linux-socket.ts").catch(() => undefined) : undefined;
  return linux ? new linux.LinuxSocket(options) : openNodeSocket(options);
}

/** Node's own socket, which works anywhere. */
export async function openNodeSocket(options: SocketOptions): Promise<UdpSocket> {
  const { address, port, reusePort, bufferSize, onDatagram } = options;
  const family = isIPv6(address) ? 6 : 4;
  const socket = createSocket({
    type: `udp${family}`,
    reusePort,
    // Every address is a literal, and Node's look-up would put each send off by a tick.
    lookup: (host, _options, done) => done(null, host, family),
  });
  const listening = once(socket, "listening");
  socket.on("message", (datagram, from) => {
    if (datagram.length <= MAX_RECEIVED) onDatagram(datagram, from);
  });
  socket.bind({ address, port, exclusive: true });
  await listening.catch((error) => {
    socket.close();
    throw error;
  });
  // From here on an error is one lost datagram.
  socket.on("error", () => {});
  try {
    socket.setRecvBufferSize(bufferSize);
    socket.setSendBufferSize(bufferSize);
  } catch {
    // Some systems refuse what others cut down.
  }
  let closed: Promise<void> | undefined;
  return {
    send(datagram, to): void {
      if (closed || socket.getSendQueueCount() >= MAX_UNSENT) return;
      socket.send(Buffer.from(datagram), to.port, to.address);
    },
    close: () => (closed ??= new Promise((resolve) => setImmediate(() => socket.close(resolve)))),
  };
}
