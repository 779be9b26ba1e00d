// `weir serve` with a room. It notes each message that it hears, and each of its own that is confirmed.
import { openSync, writeSync } from "node:fs";
import { Command } from "commander";
import { addServerFlags, type ServerFlags } from "../../apps/cli/src/serving/flags.ts";
import { openInputs } from "../../apps/cli/src/serving/inputs.ts";
import { runServer } from "../../apps/cli/src/serving/run.ts";
import { channels, ROOM } from "./channels.ts";

// At once, so that a kill loses nothing that has been confirmed.
const journal = openSync(process.env.SOAK_JOURNAL as string, "a");
const flags = addServerFlags(new Command(), "warn").parse().opts<ServerFlags>();
await runServer(flags, {
  openSources: () => openInputs(flags, true),
  banner: (url) => `${url}/`,
  onStart(server): void {
    server.room(ROOM, channels).channels.up.onMessage(async (name, peer) => {
      writeSync(journal, `heard ${name}\n`);
      peer.channels.down.send(name);
      const delivered = peer.channels.down.delivered();
      if (name.endsWith("last")) peer.close();
      if (await delivered) writeSync(journal, `answered ${name}\n`);
    });
  },
});
