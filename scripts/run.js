// The one door to every npm script. It needs only Node 20 and npm: it installs the workspace with pnpm
// when that is out of date, then runs the task on the Node 24 that the workspace depends on.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { handOver } from "../apps/cli/src/hand-over.js";

const PNPM = "pnpm@10.34.9";
const root = dirname(dirname(fileURLToPath(import.meta.url)));
const node = join(root, "node_modules/node/bin", process.platform === "win32" ? "node.exe" : "node");

/** @param {string} path */
const source = (path) => ["--conditions=weir-source", join(root, path)];

/**
 * Arguments for Node. A task that takes paths runs where npm was called, so that they mean what was typed.
 * @type {Record<string, { args: string[], build?: boolean, takesPaths?: boolean }>}
 */
const TASKS = {
  start: { args: [join(root, "apps/cli/dist/main.js"), "demo"], build: true, takesPaths: true },
  test: { args: ["node_modules/vitest/vitest.mjs", "run"] },
  build: { args: source("scripts/build.ts") },
  lint: { args: ["node_modules/@biomejs/biome/bin/biome", "check", "--error-on-warnings"] },
  typecheck: { args: source("scripts/typecheck.ts") },
  bench: { args: source("test/bench/main.ts"), takesPaths: true },
  conformance: { args: source("test/conformance.ts"), takesPaths: true },
  fuzz: { args: source("test/fuzz.ts"), takesPaths: true },
  soak: { args: source("test/soak/main.ts") },
  "check:structure": { args: source("scripts/check-structure.ts") },
  "check:api": { args: source("scripts/check-api.ts"), build: true },
  "check:install": { args: source("scripts/check-install.ts") },
  // npm runs this before it packs, and when it installs from git.
  prepare: { args: source("scripts/assemble.ts"), build: true },
};

/** @param {string} path */
function read(path) {
  return existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : undefined;
}

/**
 * Its output goes to stderr, which leaves stdout to the task.
 * @param {string} command
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} options
 */
function step(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (error) console.error(`weir: cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

function install() {
  if (existsSync(node) && read("node_modules/.pnpm/lock.yaml") === read("pnpm-lock.yaml")) return;
  // Settings of the npm command that called us, such as --dry-run or --global, are not meant for this one.
  const unwanted = /^npm_config_(dry_run|global|prefix|json|omit|include|force|package|call)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !unwanted.test(name)));
  const flags = "--frozen-lockfile --prod=false --config.confirm-modules-purge=false";
  step(`npx --yes ${PNPM} install ${flags}`, [], { shell: true, env });
}

const [name = "", ...flags] = process.argv.slice(2);
const task = TASKS[name];
if (!task) throw new Error(`no such task: ${name}`);
// pnpm runs "prepare" at the end of every install, ours included.
if (
  name === "prepare" &&
  /^pnpm/.test(process.env.npm_config_user_agent ?? "") &&
  process.env.npm_command !== "pack"
) {
  process.exit(0);
}

install();
process.env.PATH = [dirname(node), join(root, "node_modules/.bin"), process.env.PATH].join(delimiter);
if (task.build) step(node, [...source("scripts/build.ts"), "--if-stale"], {});
handOver(node, [...task.args, ...flags], { cwd: (task.takesPaths && process.env.INIT_CWD) || root });
