import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { WebTransportServer } from "rwebtransport";
import { SelfMade } from "../../../packages/server/src/edge/self-made.ts";
import { SyntheticEncoder, type SyntheticOptions } from "../../support/synthetic-encoder.ts";
import { expose } from "./process.ts";
import { usage } from "./usage.ts";

/** Bytes: about what Weir's packets have, so that the two send as many, as large. */
const MAX_BODY = 1090;
const HEADERS = 45;

/** `streams` is the engine's own API. `addon` calls the native code beneath it, as Weir does. */
export type BareMode = "streams" | "addon";

interface Internals {
  readonly native: {
    serverSendDatagram(handle: object, session: number, packet: Uint8Array, tag: number): void;
  };
  readonly handle: object;
  onEvent(event: { type: string; session?: number }): void;
}

const senders: ((packet: Uint8Array) => void)[] = [];

async function acceptStreams(server: WebTransportServer): Promise<void> {
  for await (const session of server.incomingSessions) {
    const writer = session.datagrams.writable.getWriter();
    senders.push((packet) => void writer.write(packet).catch(() => {}));
  }
}

function acceptAddon(server: Internals): void {
  const onServerEvent = server.onEvent.bind(server);
  server.onEvent = (event) => {
    const { type, session } = event;
    if (session === undefined) onServerEvent(event);
    else if (type === "serverReady") {
      senders.push((packet) => server.native.serverSendDatagram(server.handle, session, packet, 0));
    }
  };
}

/** Every viewer gets the same buffers at once: no pacing, no feedback, no state. */
function sendToAll({ data }: { data: Uint8Array }): void {
  const count = Math.ceil(data.length / MAX_BODY);
  const packet = Buffer.alloc(Math.ceil(data.length / count) + HEADERS);
  for (const send of senders) for (let index = 0; index < count; index++) send(packet);
}

const api = {
  ...usage,
  async listen(stream: SyntheticOptions, mode: BareMode): Promise<{ url: string; pin: string }> {
    const { cert, key, pin = "" } = await new SelfMade(undefined).at(Date.now());
    const directory = mkdtempSync(join(tmpdir(), "weir-bench-"));
    const pem = join(directory, "identity.pem");
    writeFileSync(pem, cert + key);
    const server = new WebTransportServer({ host: "127.0.0.1", port: 0, cert: pem, key: pem });
    if (mode === "addon") acceptAddon(server as unknown as Internals);
    else void acceptStreams(server);
    await server.ready.finally(() => rmSync(directory, { recursive: true }));
    new SyntheticEncoder({ setCatalog: () => {}, pushVideo: sendToAll, pushAudio: sendToAll }, stream);
    return { url: `https://127.0.0.1:${server.port}/`, pin };
  },
};
expose(api);
export type BareServer = typeof api;
