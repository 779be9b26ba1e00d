import { Command } from "commander";
import { createServer } from "weir/server";
import { COMMANDS } from "../../apps/cli/src/program.ts";

/** The flags of each command, and the metrics of a running server. */
export async function commandPage(): Promise<string> {
  const lines = ["# The `weir` command and its metrics"];
  for (const [name, { load }] of Object.entries(COMMANDS)) {
    const command = new Command(name);
    (await load()).define(command);
    lines.push("", `## \`weir ${name} ${command.usage()}\``, "");
    for (const { flags, description } of command.options) lines.push(`- \`${flags}\`: ${description}`);
  }
  const server = await createServer({ port: 0, log: "silent" });
  const metrics = await (await fetch(`${server.url}/metrics`)).text();
  await server.close();
  lines.push("", "## `/metrics`", "");
  for (const [, name, help, type] of metrics.matchAll(/^# HELP (\w+) (.*)\n# TYPE \w+ (\w+)/gm))
    lines.push(`- \`${name}\`, a ${type}: ${help}`);
  return `${lines.join("\n")}\n`;
}
