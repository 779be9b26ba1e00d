import { createServer, testSource } from "@weir/server";
import { describe, expect, onTestFinished, test } from "vitest";
import { addPlayer, expectAudio, expectVideo, launchFirefox, missing } from "../../support/index.ts";

describe.skipIf(missing.firefox)("Firefox", () => {
  test("plays the test picture over HTTP/3, and then its own camera", async () => {
    const server = await createServer({ port: 0, log: "silent" });
    onTestFinished(() => server.close({ drainMs: 0 }));
    server.broadcast("live", testSource({ renditions: 1, maxHeight: 180 }));
    const browser = await launchFirefox();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(`${server.url}/healthz`);
    await addPlayer(page, server.url, { src: "/live", carrier: "webtransport" });
    await expectVideo(page);
    expect((await expectAudio(page)).stats.carrier).toBe("webtransport");

    await page.evaluate(`(async () => {
      const { publish } = await import("/weir.js");
      await publish("/camera", await navigator.mediaDevices.getUserMedia({ video: true }));
      document.querySelector("weir-player").src = "/camera";
    })()`);
    expect((await expectVideo(page)).stats.audioFramesDecoded).toBe(0);
  });
});
