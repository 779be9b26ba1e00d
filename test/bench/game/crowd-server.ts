import { createServer } from "@weir/server";
import { expose } from "../fanout/process.ts";
import { usage } from "../fanout/usage.ts";
import { channels, newState, TICKS_PER_SECOND } from "./state.ts";

let inputs = 0;

const api = {
  cpu: usage.cpu,
  inputs: (): number => inputs,
  async listen(): Promise<string> {
    const server = await createServer({
      host: "127.0.0.1",
      port: 0,
      limits: { maxConnectionsPerAddress: 2000 },
    });
    const room = server.room("bench", channels);
    room.channels.input.onMessage(() => inputs++);
    // Each client gets a state of its own, which is the costlier case.
    room.loop(TICKS_PER_SECOND, () => {
      for (const peer of room.peers.values()) peer.channels.state.set("s", newState());
    });
    return server.url;
  },
};
expose(api);
export type CrowdServer = typeof api;
