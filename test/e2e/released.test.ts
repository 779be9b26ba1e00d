import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { addPlayer, expectAudio, expectVideo, launchChromium, openPage } from "../support/index.ts";
import { NodeClient } from "../support/node-client.ts";
import { serveCommand } from "./server/support.ts";

/** A checkout of an earlier release, built. */
const { WEIR_RELEASED = "" } = process.env;
const RELEASED = join(WEIR_RELEASED, "apps/cli/dist/main.js");
const DEMO = ["demo", "--renditions=1", "--max-height=180"];

const publishCanvas = (origin, url) => `import("${origin}/weir.js").then(async ({ publish }) => {
  const canvas = Object.assign(document.createElement("canvas"), { width: 320, height: 180 });
  const context = canvas.getContext("2d");
  setInterval(() => {
    context.fillStyle = "hsl(" + performance.now() + " 60% 50%)";
    context.fillRect(320 * Math.random(), 0, 80, 180);
  }, 33);
  await publish("${url}", canvas.captureStream());
})`;

describe.skipIf(!WEIR_RELEASED)("an earlier release", () => {
  test("plays from today's server and serves today's player and publisher, in Chromium and in Node", async () => {
    const child = spawn(process.execPath, [RELEASED, ...DEMO, "--port=0"]);
    onTestFinished(() => void child.kill("SIGINT"));
    const [earlier] = /http:\/\/[\w.]+:\d+/.exec(String(await once(child.stdout, "data")));
    const { url: today } = await serveCommand(DEMO);
    await using browser = await launchChromium();
    for (const [player, server] of [
      [earlier, today],
      [today, earlier],
    ]) {
      await using page = await openPage(browser, `${player}/healthz`);
      await addPlayer(page, player, { src: `${server}/live`, carrier: "webtransport" });
      await expectVideo(page);
      await expectAudio(page);
      await using guest = await openPage(browser, `${player}/healthz`);
      await guest.evaluate(publishCanvas(player, `${server}/guest`));
      await addPlayer(guest, player, { src: `${server}/guest`, carrier: "webtransport" });
      await expectVideo(guest);
    }
    await new NodeClient(earlier, { watch: "live" }).plays(30);
    const load = [RELEASED, "load", `${today}/live`, "--viewers=2", "--seconds=2", "--json"];
    const { stdout } = await promisify(execFile)(process.execPath, load);
    expect(JSON.parse(stdout)).toMatchObject({ playing: 2, reconnects: 0 });
  });
});
