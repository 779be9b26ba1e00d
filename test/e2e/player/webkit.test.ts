import { createServer, latest, reliable, testSource } from "@weir/server";
import { describe, expect, onTestFinished, test } from "vitest";
import { addPlayer, expectAudio, expectVideo, missing, waitForPlayer } from "../../support/index.ts";
import { launchWebKit } from "../../support/webkit.ts";

describe.skipIf(missing.webkit)("WebKitGTK", () => {
  test("plays video and audio, and joins a room, over WebSocket on plain HTTP", async () => {
    const server = await createServer({ port: 0, log: "silent" });
    onTestFinished(() => server.close());
    server.broadcast("live", testSource({ renditions: 1, maxHeight: 180 }));
    const { chat, score } = server.room("hall", { chat: reliable(), score: latest() }).channels;
    chat.onMessage((text) => score.set("heard", text));
    const page = await launchWebKit();
    onTestFinished(() => page.close());
    await page.goto(`${server.url}/healthz`);

    await addPlayer(page, server.url, { src: "/live" });
    await expectVideo(page);
    expect((await expectAudio(page)).stats.carrier).toBe("websocket");
    await page.click(100, 100);
    await waitForPlayer(page, ({ stats }) => stats.audioPlayedMs > 100);

    const heard = await page.evaluate(`(async () => {
      const { join, latest, reliable } = await import("/weir.js");
      const { chat, score } = (await join("/hall", { chat: reliable(), score: latest() })).channels;
      chat.send("hello");
      return new Promise((resolve) => score.onChange((key, value) => resolve([key, value])));
    })()`);
    expect(heard).toEqual(["heard", "hello"]);
  }, 120_000);
});
