// Builds every package into its dist/. Each is built from the others' sources, so their order is free.
import { cpSync, globSync, mkdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { inParallel, projects, ROOT, shell } from "./workspace.ts";

const EMIT = "tsc --noEmit false --noCheck --declaration --rootDir src --outDir dist";
const STAMP = join(ROOT, "node_modules/.cache/weir-built");

function modifiedAt(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function isFresh(): boolean {
  const builtAt = modifiedAt(STAMP);
  const inputs = globSync(["{packages,apps}/*/**", "pnpm-lock.yaml", "tsconfig.base.json"], {
    cwd: ROOT,
    exclude: ["*/*/node_modules", "*/*/dist"],
    withFileTypes: true,
  });
  return (
    projects().every(({ directory }) => modifiedAt(join(directory, "dist")) > 0) &&
    inputs.every((entry) => !entry.isFile() || modifiedAt(join(entry.parentPath, entry.name)) < builtAt)
  );
}

async function build(): Promise<void> {
  const startedAt = new Date();
  rmSync(STAMP, { force: true });
  await inParallel(projects(), ({ directory, manifest }) => {
    rmSync(join(directory, "dist"), { recursive: true, force: true });
    return shell(manifest.scripts?.build ?? EMIT, directory, { ...process.env, NODE_ENV: "production" });
  });
  for (const { directory, manifest } of projects()) {
    if (!manifest.private) cpSync(join(ROOT, "LICENSE"), join(directory, "dist/LICENSE"));
  }
  // The command serves the demo, and is installed without the demo's own package.
  cpSync(join(ROOT, "apps/demo/dist"), join(ROOT, "apps/cli/dist/demo"), { recursive: true });
  mkdirSync(dirname(STAMP), { recursive: true });
  writeFileSync(STAMP, "");
  utimesSync(STAMP, startedAt, startedAt);
}

if (!(process.argv.includes("--if-stale") && isFresh())) {
  console.error("Building Weir...");
  await build();
}
