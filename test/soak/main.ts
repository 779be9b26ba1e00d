import { parseArgs } from "node:util";
import { isMet, targetTable } from "../bench/shared/targets.ts";
import { soak } from "./soak.ts";

const { values } = parseArgs({
  options: { minutes: { type: "string", default: "30" }, seed: { type: "string", default: "1" } },
});
const [minutes, seed] = [Number(values.minutes), Number(values.seed)];
if (!(minutes > 0 && Number.isInteger(seed))) {
  console.error("usage: npm run soak -- [--minutes 30] [--seed 1]");
  process.exit(2);
}
const targets = await soak(60 * minutes, seed, console.error);
console.log(targetTable(targets));
process.exit(targets.every(isMet) ? 0 : 1);
