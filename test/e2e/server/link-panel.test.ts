import { expect, test } from "vitest";
import { NodeClient, until } from "../../support/node-client.ts";
import { serveCommand } from "./support.ts";

test("the demo's panel spoils the link of the page that asks, across reconnects, and no other", async () => {
  const { url } = await serveCommand(["demo", "--renditions", "1", "--max-height", "180"]);
  const set = (body: unknown) => fetch(`${url}/_demo/link`, { method: "POST", body: JSON.stringify(body) });
  const watch = (link: string) => new NodeClient(url, { watch: "live", params: { link } });
  const lost = (viewer: NodeClient) => viewer.receiver?.stats.packetsLost ?? 0;
  const [mine, theirs] = [watch("my-secret-id"), watch("their-secret-id")];
  await Promise.all([mine.plays(), theirs.plays()]);

  expect((await set({ id: "my-secret-id", lossPercent: 20 })).status).toBe(204);
  await until(() => lost(mine) >= 10);
  expect(lost(theirs)).toBeLessThan(lost(mine) / 2);

  await set({ id: "my-secret-id", lossPercent: 0 });
  await set({ id: "my-secret-id", delayMs: 100 });
  const again = watch("my-secret-id");
  await again.plays(1);
  expect(again.receiver?.stats.rtt).toBeGreaterThan(190_000);

  expect(await (await set({ id: "my-secret-id", kbps: -1 })).text()).toBe("bad kbps\n");
  expect((await set("x".repeat(5000))).status).toBe(400);
});
