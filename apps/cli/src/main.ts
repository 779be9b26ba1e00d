#!/usr/bin/env node
// No static imports of the rest: this file must run on a Node that the rest cannot.
import { isSupportedNode, relaunch } from "./relaunch.ts";

try {
  if (isSupportedNode()) await (await import("./program.ts")).run(process.argv.slice(2));
  else relaunch();
} catch (error) {
  const message = error instanceof Error ? error.message : String(error);
  console.error(`weir: ${message.replace(/\s*\n\s*/g, " ")}`);
  process.exit(1);
}
