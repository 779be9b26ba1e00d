import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "@weir/session";
import type { Bench } from "./shared/bench.ts";

const entryOf = (name: string): string => join(import.meta.dirname, name, "index.ts");
const names = readdirSync(import.meta.dirname).filter((name) => existsSync(entryOf(name)));
const usage = `usage: npm run bench -- ${names.join("|")} [--quick] [--out DIR]`;

async function main([name = "", ...flags]: string[]): Promise<void> {
  if (name === "--help") return console.log(usage);
  if (!names.includes(name))
    throw new RangeError(`${name ? `there is no benchmark "${name}"; ` : ""}${usage}`);
  const args = flags.flatMap((flag) => (flag.startsWith("--out=") ? ["--out", flag.slice(6)] : flag));
  const [, given] = args.includes("--out") ? args.splice(args.indexOf("--out"), 2) : ["", null];
  if (given !== null && (!given || given.startsWith("--"))) throw new RangeError("--out needs a folder");
  // npm runs scripts from the root, and leaves the user's own folder in INIT_CWD.
  const out = given
    ? resolve(process.env.INIT_CWD ?? ".", given)
    : resolve(import.meta.dirname, "../../out/bench");
  mkdirSync(out, { recursive: true });
  const bench: Bench = {
    quick: args.includes("--quick"),
    args: args.filter((flag) => flag !== "--quick"),
    save(file, content): void {
      writeFileSync(join(out, file), typeof content === "string" ? content : `${JSON.stringify(content)}\n`);
    },
    log: (message) => console.error(message),
  };
  const { run } = (await import(pathToFileURL(entryOf(name)).href)) as {
    run(bench: Bench): Promise<void> | void;
  };
  await run(bench);
  bench.log(`Results are in ${out}`);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  const code = String((error as NodeJS.ErrnoException).code);
  console.error(
    error instanceof RangeError || code.startsWith("ERR_PARSE_ARGS") ? `bench: ${messageOf(error)}` : error,
  );
  process.exit(1);
}
