import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { table } from "@weir/sim";
import { AV_LOG_QUIET } from "node-av/constants";
import { Log } from "node-av/lib";
import { driftingHour } from "../../../packages/sources/src/testing/drift.ts";
import { buildPages, launchChromium } from "../../support/index.ts";
import type { Bench } from "../shared/bench.ts";
import { type Target, targetTable } from "../shared/targets.ts";
import { makeClip } from "./clip.ts";
import { type Delay, delayOver, ROUTES, SRT_LATENCY_MS } from "./delay.ts";
import { cores, rateChanges } from "./encoding.ts";

const DRIFT = 200e-6;

/** What the sources' pipeline costs: delay to the screen, CPU beside ffmpeg's, and how it follows rates and clocks. */
export async function run(bench: Bench): Promise<void> {
  const seconds = bench.quick ? 10 : 30;
  const folder = mkdtempSync(join(tmpdir(), "weir-ingest-"));
  const clip = join(folder, "clip.mkv");
  Log.setLevel(AV_LOG_QUIET);
  try {
    makeClip(clip, seconds);
    bench.log("CPU and rate changes");
    const cpu = await cores(clip, seconds - 4);
    const change = await rateChanges(clip);
    const delays = await measureDelays(bench, clip);
    const hours = [DRIFT, -DRIFT].map(driftingHour);
    const worst = (read: (hour: (typeof hours)[0]) => number): number =>
      Math.max(0, ...hours.map(read)) / 1000;
    const targets: Target[] = [
      ...delays.flatMap(([name, { p50, firstPicture }]) => [
        {
          name: `${name}: delay p50`,
          value: p50,
          most: 130 + (name === "SRT" ? SRT_LATENCY_MS : 0),
          unit: " ms",
        },
        { name: `${name}: first picture`, value: firstPicture, most: 500, unit: " ms" },
      ]),
      { name: "CPU over the ffmpeg command's", value: cpu.weir / cpu.ffmpeg, most: 1.2, unit: "×" },
      { name: "Frames to follow a rate change", value: change.frames, most: 5 },
      { name: "Keyframes for rate changes", value: change.keyframes, most: 0 },
      {
        name: "Skew after an hour of drift",
        value: worst(({ skew }) => Math.abs(skew)),
        most: 60,
        unit: " ms",
      },
      { name: "Backlog in that hour", value: worst(({ longestWait }) => longestWait), most: 0, unit: " ms" },
    ];
    const heads = ["Input", "Delay p50 ms", "p95", "First picture ms", "Lines", "Sound gaps %"];
    console.log(
      table(
        heads,
        delays.map(([name, delay]) => [name, ...Object.values(delay)]),
      ),
    );
    console.log(
      `\n${table(["Weir's cores", "ffmpeg's cores"], [[cpu.weir, cpu.ffmpeg]])}\n\n${targetTable(targets)}`,
    );
    bench.save("ingest.json", { delays, cpu, change, hours });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function measureDelays(bench: Bench, clip: string): Promise<[string, Delay][]> {
  buildPages();
  const browser = await launchChromium();
  try {
    const delays: [string, Delay][] = [];
    for (const [name, route] of Object.entries(ROUTES)) {
      bench.log(name);
      delays.push([name, await delayOver(await route(), clip, browser)]);
    }
    return delays;
  } finally {
    await browser.close();
  }
}
