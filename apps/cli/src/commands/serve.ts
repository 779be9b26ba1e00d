import { openSource } from "@weir/server";
import type { Command } from "commander";
import { addServerFlags, type ServerFlags } from "../serving/flags.ts";
import { runServer } from "../serving/run.ts";

const EXAMPLES = `
Examples:
  weir serve --input talk.mp4 --loop
  weir serve --input rtmp://127.0.0.1:1935/live --name studio
  weir serve --host 0.0.0.0 --port 443 --cert chain.pem --key key.pem --secret-file secret --open watch`;

export function define(command: Command): void {
  command.description("Serves --input, and whatever browsers and WHIP publish. /NAME plays a broadcast.");
  addServerFlags(command, "info")
    .optionsGroup("Source:")
    .option("--loop", "play a file again and again")
    .addHelpText("after", EXAMPLES)
    .action((flags: ServerFlags & { loop?: boolean }) => {
      const { input, loop, renditions, maxHeight, name } = flags;
      if (loop && input === undefined) throw new Error("--loop needs --input");
      return runServer(flags, {
        openSource: () =>
          input === undefined ? undefined : openSource(input, { loop, renditions, maxHeight }),
        banner: (url) =>
          `Weir is serving at ${url}/` +
          (input === undefined ? `\nPublish by WHIP to ${url}/whip/${name}` : ""),
      });
    });
}
