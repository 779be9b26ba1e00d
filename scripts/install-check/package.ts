import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { projects, ROOT, shell } from "../workspace.ts";

/** A user's environment: without the workspace's tools, and without what npm tells its scripts. */
export const USER_ENV: NodeJS.ProcessEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_)|^npm_config_local_prefix$/.test(name)),
  ),
  PATH: process.env.PATH?.split(delimiter)
    .filter((directory) => !directory.startsWith(ROOT))
    .join(delimiter),
  // node-av's install script would fetch an ffmpeg command from GitHub, which Weir has no use for.
  SKIP_FFMPEG: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
};

/** Runs what follows on Node 20, whichever Node the machine has. */
export async function onNode20(): Promise<string> {
  return (await shell("node --version", ROOT, USER_ENV)).startsWith("v20.")
    ? ""
    : "npx --yes --package=node@20 -- ";
}

async function install(app: string, specifier: string): Promise<void> {
  mkdirSync(app);
  await shell(`npm init --yes && npm pkg set type=module && npm install "${specifier}"`, app, USER_ENV);
}

export async function installFromTarball(app: string, scratch: string): Promise<void> {
  const printed = await shell(`npm pack --pack-destination "${scratch}"`, ROOT, USER_ENV);
  await install(app, join(scratch, printed.trim().split("\n").pop() ?? ""));
}

/** From a repository of the files as they are now, committed or not. */
export async function installFromGit(app: string, scratch: string): Promise<void> {
  const repository = join(scratch, "repository");
  const files = (await shell("git ls-files -z --cached --others --exclude-standard", ROOT)).split("\0");
  for (const file of files)
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  await shell(
    "git init -q && git add -A && git -c user.name=check -c user.email=check@localhost commit -qm check",
    repository,
  );
  await install(app, `git+${pathToFileURL(repository)}`);
}

/** Every file that a manifest points to is packed, no source or test is, and what it depends on can be had. */
export async function checkPackages(): Promise<void> {
  const packages = projects().filter(({ manifest }) => !manifest.private);
  const directories = packages.map(({ directory }) => `"./${relative(ROOT, directory)}"`).join(" ");
  const packed: Array<{ name: string; files: Array<{ path: string }> }> = JSON.parse(
    await shell(`npm pack --dry-run --json ${directories}`, ROOT, USER_ENV),
  );
  for (const { manifest } of packages) {
    const files = packed.find(({ name }) => name === manifest.name)?.files.map(({ path }) => path) ?? [];
    const targets = JSON.stringify(manifest).match(/(?<="\.\/)dist\/[^"]+/g) ?? [];
    assert(targets.length > 0, `${manifest.name} points to nothing`);
    for (const target of [...targets, "dist/LICENSE"])
      assert(files.includes(target), `${manifest.name} lacks ${target}`);
    assert.deepEqual(
      files.filter((file) => /^src\/|\.test\.|\/testing\//.test(file)),
      [],
    );
    for (const [name, range] of Object.entries(manifest.dependencies ?? {})) {
      const exists = !name.startsWith("@weir/") || packed.some((other) => other.name === name);
      assert(exists && !range.includes(":"), `${manifest.name} depends on ${name}@${range}`);
    }
  }
}

const PROGRAM = `
import { join, reliable, type WeirPlayer } from "weir/client";
import { decodePacket } from "weir/dccp";
import { createServer } from "weir/server";

// Each of these would pass unremarked if its types were missing.
export const wrong = (player: WeirPlayer) => [
  // @ts-expect-error
  createServer({ port: "one" }),
  // @ts-expect-error
  decodePacket("bytes"),
  // @ts-expect-error
  player.stats.carrier === "pigeon",
];

const channels = { chat: reliable() };
const server = await createServer({ port: 0 });
server.room("arena", channels);
const room = await join(\`\${server.url}/arena\`, channels);
await room.close();
await server.close();
console.log(decodePacket(new Uint8Array()) ?? "done");
`;

/** The program must also end by itself. */
export async function checkImports(app: string): Promise<void> {
  writeFileSync(join(app, "program.ts"), PROGRAM);
  const types = `--typeRoots "${join(ROOT, "node_modules/@types")}" --types node`;
  await shell(`tsc --noEmit --strict --module nodenext --target es2024 ${types} program.ts`, app);
  assert.equal(await shell(`"${process.execPath}" program.ts`, app, USER_ENV), "done\n");
}

export async function checkOldNode(app: string): Promise<void> {
  const program = `import { createServer } from "weir/server";
    createServer({ port: 0 }).then((server) => server.close(), (error) => console.log(error.message));`;
  writeFileSync(join(app, "old.js"), program);
  assert.match(
    await shell(`${await onNode20()}node old.js`, app, USER_ENV),
    /needs Node 22.20 or later; this is Node 20/,
  );
}
