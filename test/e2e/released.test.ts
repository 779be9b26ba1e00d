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

describe.skipIf(!WEIR_RELEASED)("an earlier release", () => {
  test("plays from today's server and serves today's player, in Chromium and in Node", async () => {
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
    }
    await new NodeClient(earlier, { watch: "live" }).plays(30);
    const load = [RELEASED, "load", `${today}/live`, "--viewers=2", "--seconds=2", "--json"];
    const { stdout } = await promisify(execFile)(process.execPath, load);
    expect(JSON.parse(stdout)).toMatchObject({ playing: 2, reconnects: 0 });
  });
});
