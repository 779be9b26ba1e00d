import { inputKindOf } from "@weir/sources";
import type { Command } from "commander";
import { refuseNeedless } from "../flags.ts";
import type { ServerFlags } from "./flags.ts";
import { inputsOf, isCamera } from "./inputs.ts";

/** Throws if a flag of a server was typed and can have no effect. `hasTestSource` is the demo with no input. */
export function checkServerFlags(command: Command, hasTestSource = false): void {
  const flags = command.opts<ServerFlags>();
  const inputs = inputsOf(flags);
  const kinds = Array.from(inputs.values(), inputKindOf);
  const hasIngest = flags.rtmp !== undefined || flags.srt !== undefined;
  const hasInput = hasIngest || inputs.size > 0;
  const encoding = ["renditions", "maxHeight", "maxFps", "encoder"];
  refuseNeedless(command, [
    [hasTestSource ? ["copy"] : ["copy", ...encoding], hasInput, "needs --input, --rtmp or --srt"],
    [["name"], inputs.size === 0 || inputs.has(flags.name), "does nothing, since every --input has a name"],
    [["loop"], kinds.includes(undefined), "needs --input with a file"],
    [["inputCa", "inputFingerprint"], kinds.includes("rtsps"), "needs --input with an rtsps:// camera"],
    [["onDemand"], [...inputs.values()].some(isCamera), "needs --input with an rtsp:// or rtsps:// camera"],
    [["maxIngests"], hasIngest, "needs --rtmp or --srt"],
    [
      ["recordFormat", "recordLength", "recordMaxAge", "recordMaxSize"],
      flags.record !== undefined,
      "needs --record",
    ],
    [["maxCaptureBytes"], flags.pcap !== undefined, "needs --pcap"],
  ]);
}
