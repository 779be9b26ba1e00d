import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { table } from "@weir/sim";
import { addPlayer, buildPages, launchChromium, openPage, ROOT, startWeir } from "../../support/index.ts";
import type { Bench } from "../shared/bench.ts";
import { sum } from "../shared/stats.ts";
import { targetTable } from "../shared/targets.ts";

const PLAYERS = 9;
const WIDTH = 320;
const SETTLING_MS = 8000;

/** The browser's CPU for a wall of players with audio. `--against DIR` names a built checkout to compare with. */
export async function run(bench: Bench): Promise<void> {
  const { values } = parseArgs({ args: bench.args, options: { against: { type: "string" } } });
  buildPages();
  const rows = [];
  for (const root of [ROOT, ...(values.against ? [resolve(values.against)] : [])])
    rows.push({
      name: root === ROOT ? "This build" : "The other",
      ...(await wall(root, bench.quick ? 5 : 20)),
    });
  console.log(
    table(
      ["Build", "Browser's cores", "Workers", "Lines", "fps each", "Sound gaps %"],
      rows.map(Object.values),
    ),
  );
  const [own, other] = rows;
  if (own && other)
    console.log(
      `\n${targetTable([{ name: "CPU over the other's", value: own.cores / other.cores, most: 0.6, unit: "×" }])}`,
    );
  bench.save("players.json", rows);
}

async function wall(root: string, seconds: number): Promise<{ cores: number } & Record<string, number>> {
  const weir = await startWeir(["demo"], {}, { main: join(root, "apps/cli/src/main.ts") });
  const browser = await launchChromium();
  try {
    const page = await openPage(browser, `${weir.url}/healthz`);
    await page.setViewportSize({ width: 1280, height: 720 });
    const attributes = { src: `${weir.url}/live`, style: `display: inline-block; width: ${WIDTH}px` };
    for (let count = 0; count < PLAYERS; count++) await addPlayer(page, weir.url, attributes);
    await sleep(SETTLING_MS);
    const protocol = await browser.newBrowserCDPSession();
    const cpu = async (): Promise<number> =>
      sum((await protocol.send("SystemInfo.getProcessInfo")).processInfo.map(({ cpuTime }) => cpuTime));
    const before = await cpu();
    await sleep(1000 * seconds);
    const cores = ((await cpu()) - before) / seconds;
    const stats = await page.evaluate(() =>
      Array.from(document.querySelectorAll("weir-player"), (one) => one.stats),
    );
    const played = sum(stats.map(({ audioPlayedMs }) => audioPlayedMs));
    return {
      cores,
      workers: page.workers().length,
      lines: sum(stats.map(({ height }) => height)) / PLAYERS,
      fps: (1000 * sum(stats.map(({ framesRendered }) => framesRendered))) / played,
      gaps: (100 * sum(stats.map(({ audioGapMs }) => audioGapMs))) / played,
    };
  } finally {
    await Promise.all([browser.close(), weir.stop()]);
  }
}
