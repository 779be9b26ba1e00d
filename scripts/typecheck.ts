import { globSync } from "node:fs";
import { inParallel, ROOT, shell } from "./workspace.ts";

const configs = globSync(["{packages,apps}/*/tsconfig*.json", "{scripts,test}/tsconfig*.json"], {
  cwd: ROOT,
});
await inParallel(configs, (config) => shell(`tsc --project ${config}`, ROOT));
console.log(`${configs.length} projects type-check.`);
