import { createHmac, randomBytes } from "node:crypto";
import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { messageOf } from "@weir/session";
import { LIVE_THREADS } from "../decode/ffmpeg-decoder.ts";
import {
  inductionBefore,
  inductionResponse,
  parseHandshake,
  rejection,
  withCookie,
} from "./srt-handshake.ts";
import { type Endpoint, MAX_WAITING, MAX_WAITING_PER_ADDRESS, PATIENCE_MS, type Stage } from "./stage.ts";

const LOOPBACK = "127.0.0.1";
const KNOCK_INTERVAL_MS = 25;
const RECEIVE_BUFFER_BYTES = 2 << 20;

/** The parameters of an srt:// URL that are handed to ffmpeg. */
export const SRT_PARAMETERS = ["passphrase", "pbkeylen", "latency", "rcvlatency", "peerlatency"];

/**
 * Listens for SRT, and resolves with the function that stops it. ffmpeg's own listener takes any stream ID,
 * so we answer the handshake up to the point where the ID is known, then relay accepted callers to it.
 */
export async function listenSrt(
  endpoint: Endpoint,
  stage: Stage,
  parameters: URLSearchParams,
): Promise<() => Promise<void>> {
  const socket = createSocket({
    type: isIPv6(endpoint.host) ? "udp6" : "udp4",
    recvBufferSize: RECEIVE_BUFFER_BYTES,
  });
  socket.bind(endpoint.port, endpoint.host);
  await once(socket, "listening").catch((error) => {
    socket.close();
    throw error;
  });
  const door = new Door(socket, stage, parameters);
  socket.on("message", (packet, from) => door.receive(packet, from)).on("error", () => {});
  return async () => {
    door.close();
    await once(socket.close(), "close");
  };
}

class Door {
  readonly #socket: Socket;
  readonly #stage: Stage;
  readonly #parameters: URLSearchParams;
  readonly #cookieSecret = randomBytes(16);
  /** The address of each caller whose key is being checked. */
  readonly #waiting = new Map<string, string>();
  #publisher: { caller: string; socketId: number; relay: Relay } | undefined;
  #closed = false;

  constructor(socket: Socket, stage: Stage, parameters: URLSearchParams) {
    this.#socket = socket;
    this.#stage = stage;
    this.#parameters = parameters;
  }

  receive(packet: Buffer, from: RemoteInfo): void {
    const caller = `${from.address} ${from.port}`;
    const handshake = parseHandshake(packet);
    const publisher = this.#publisher;
    if (publisher?.caller === caller && (!handshake || handshake.socketId === publisher.socketId)) {
      publisher.relay.forward(packet);
      return;
    }
    if (!handshake || from.port === 0) return;
    // The cookie proves that the caller receives at its address, before we spend anything on it.
    const cookie = createHmac("sha256", this.#cookieSecret).update(caller).digest().readUInt32BE(0);
    if (handshake.phase === "induction") {
      this.#send(inductionResponse(packet, cookie), from);
    } else if (handshake.cookie === cookie && this.#hasRoom(caller, from.address)) {
      this.#waiting.set(caller, from.address);
      this.#admit(packet, handshake.streamId, from)
        .then((relay) => {
          if (relay) this.#publisher = { caller, socketId: handshake.socketId, relay };
        })
        .catch((error) => this.#stage.refuse(from.address, messageOf(error)))
        .finally(() => this.#waiting.delete(caller));
    }
  }

  close(): void {
    this.#closed = true;
    this.#publisher?.relay.close();
  }

  #hasRoom(caller: string, address: string): boolean {
    if (this.#waiting.has(caller) || this.#waiting.size >= MAX_WAITING) return false;
    return [...this.#waiting.values()].filter((other) => other === address).length < MAX_WAITING_PER_ADDRESS;
  }

  async #admit(conclusion: Buffer, key: string | undefined, from: RemoteInfo): Promise<Relay | undefined> {
    if (!(await this.#stage.admits(key, from.address))) {
      this.#send(rejection(conclusion), from);
      return undefined;
    }
    const port = await freePort();
    if (this.#closed) return undefined;
    const relay = new Relay(port, conclusion, (packet) => this.#send(packet, from));
    const timeout = `${PATIENCE_MS * 1000}`;
    const given = SRT_PARAMETERS.flatMap((name) =>
      this.#parameters.getAll(name).flatMap((value) => [`-${name}`, value]),
    );
    const flags = [
      ...["-mode", "listener", "-listen_timeout", timeout, "-timeout", timeout, ...given],
      ...["-f", "mpegts", "-analyzeduration", "500000", ...LIVE_THREADS],
    ];
    const input = {
      url: `srt://${LOOPBACK}:${port}`,
      protocols: "srt",
      flags,
      secrets: this.#parameters.getAll("passphrase"),
    };
    this.#stage.present(input, from.address, () => relay.close());
    return relay;
  }

  #send(packet: Buffer, { port, address }: RemoteInfo): void {
    if (!this.#closed) this.#socket.send(packet, port, address);
  }
}

/** Carries one caller's packets to and from the ffmpeg that listens for it on loopback. */
class Relay {
  readonly #socket = createSocket("udp4");
  readonly #port: number;
  readonly #knocking: NodeJS.Timeout;
  /** ffmpeg's cookie, which replaces ours in the caller's conclusion. */
  #cookie: number | undefined;
  #closed = false;

  constructor(port: number, conclusion: Buffer, toCaller: (packet: Buffer) => void) {
    this.#port = port;
    this.#knocking = setInterval(() => this.#send(inductionBefore(conclusion)), KNOCK_INTERVAL_MS);
    this.#socket.on("error", () => {}).bind(0, LOOPBACK);
    this.#socket.on("message", (packet, from) => {
      if (from.port !== port) return;
      const handshake = parseHandshake(packet);
      if (handshake?.phase !== "induction") return toCaller(packet);
      clearInterval(this.#knocking);
      this.#cookie = handshake.cookie;
      this.forward(conclusion);
    });
  }

  forward(packet: Buffer): void {
    if (this.#cookie !== undefined)
      this.#send(parseHandshake(packet) ? withCookie(packet, this.#cookie) : packet);
  }

  close(): void {
    clearInterval(this.#knocking);
    if (!this.#closed) this.#socket.close();
    this.#closed = true;
  }

  #send(packet: Buffer): void {
    if (!this.#closed) this.#socket.send(packet, this.#port, LOOPBACK);
  }
}

async function freePort(): Promise<number> {
  const probe = createSocket("udp4");
  await once(probe.bind(0, LOOPBACK), "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}
