// Lays out the `weir` package in dist/. The @weir packages go inside it unchanged, in a node_modules
// of their own, where their imports of each other resolve as they do in the workspace.
import { appendFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Manifest, manifestIn, projects, ROOT } from "./workspace.ts";

const dist = join(ROOT, "dist");
const packages = projects().filter(({ manifest }) => !manifest.private);

const needsOf = (manifest: Manifest): Record<string, string> => ({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
});
const declared = needsOf(manifestIn(ROOT));
const missing = packages
  .flatMap(({ manifest }) => Object.entries(needsOf(manifest)))
  .filter(([name, range]) => !name.startsWith("@weir/") && declared[name] !== range);
if (missing.length > 0) {
  console.error(
    `The dependencies in the root package.json must include ${JSON.stringify(Object.fromEntries(missing))}`,
  );
  process.exit(1);
}

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
for (const { directory, manifest } of packages) {
  for (const part of ["package.json", "dist"]) {
    cpSync(join(directory, part), join(dist, "node_modules", manifest.name, part), { recursive: true });
  }
}
for (const entry of ["server", "client", "dccp"]) {
  for (const ending of ["js", "d.ts"])
    writeFileSync(join(dist, `${entry}.${ending}`), `export * from "@weir/${entry}";\n`);
}
appendFileSync(join(dist, "client.d.ts"), readFileSync(join(ROOT, "packages/client/react.d.ts")));
const command = '#!/usr/bin/env node\nimport "./node_modules/@weir/cli/dist/main.js";\n';
writeFileSync(join(dist, "weir.js"), command, { mode: 0o755 });
