import { createToken, testSource } from "@weir/server";
import { expect, onTestFinished, test } from "vitest";
import { expectVideo, launchChromium, missing, openPage, waitForPlayer } from "../../support/index.ts";
import { SECRET, serve } from "./support.ts";

test.skipIf(missing.chromium)(
  "the player page plays with a token, and only from an allowed origin",
  async () => {
    const server = await serve({ secret: SECRET, origins: ["https://app.example.com"] });
    server.broadcast("lobby", testSource({ renditions: 1, maxHeight: 180 }));
    const token = await createToken({ secret: SECRET, watch: "lobby" });
    const browser = await launchChromium();
    onTestFinished(() => browser.close());

    const page = await openPage(browser, `${server.url}/?token=${token}`);
    await expectVideo(page);
    expect(page.errors).toEqual([]);

    const html = `<script type="module" src="${server.url}/weir.js"></script>
    <weir-player src="${server.url}/lobby" token="${token}"></weir-player>`;
    const elsewhere = await serve({
      onRequest: (_, response) => response.setHeader("content-type", "text/html").end(html),
    });
    const refusals = {
      [`${server.url}/lobby`]: "you need a token",
      [`${elsewhere.url}/page`]: "may not use this server",
    };
    for (const [url, cause] of Object.entries(refusals)) {
      const refused = await openPage(browser, url);
      await waitForPlayer(refused, ({ state }) => state === "error");
      await refused.getByText(cause).waitFor();
    }
  },
);
