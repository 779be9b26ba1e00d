import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { isMet } from "../bench/shared/targets.ts";
import { soak } from "../soak/soak.ts";

const cannotRun = process.platform !== "linux" || (spawnSync("nats-server", ["-v"]).error && !process.env.CI);

test.skipIf(cannotRun)(
  "a minute of kills and churn ends no server and loses no confirmed message",
  { timeout: 180_000 },
  async () => {
    // A process is still warming up in its first minute, so only the full run can judge memory.
    const figures = (await soak(60, 1, () => {})).filter(({ name }) => !name.includes("memory"));
    expect(figures.filter((figure) => !isMet(figure))).toEqual([]);
  },
);
