import { globSync } from "node:fs";
import { checkExamples } from "./docs/examples.ts";
import { inParallel, ROOT, shell } from "./workspace.ts";

const configs = globSync(["{packages,apps}/*/tsconfig*.json", "{scripts,test}/tsconfig*.json"], {
  cwd: ROOT,
});
const checks = configs.map((config) => () => shell(`tsc --project ${config}`, ROOT));
await inParallel([checkExamples, ...checks], (check) => check());
console.log(`${configs.length} projects and the examples in the docs type-check.`);
