import { DESCRIPTOR_PATH } from "@weir/carrier";
import { createToken, testSource } from "@weir/server";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { freePort } from "../../../packages/sources/src/testing/free-port.ts";
import { WHEP_OFFER, WHIP_OFFER } from "../../../packages/sources/src/testing/samples.ts";
import { launchChromium, missing, openPage } from "../../support/index.ts";
import { playWhep } from "../../support/other-players.ts";
import { goLive, SECRET, serve, serveCommand } from "./support.ts";

const post = (url: string, body = WHEP_OFFER, headers = {}) =>
  fetch(url, { method: "POST", body, headers: { "content-type": "application/sdp", ...headers } });

test("WHEP needs the right to watch, and its sessions are viewers and connections", async () => {
  const server = await serve({ secret: SECRET, limits: { maxConnectionsPerAddress: 1 } });
  goLive(server);
  const { audience } = server.broadcasts.get("live");
  const token = await createToken({ secret: SECRET, watch: ["live", "other"] });
  const authorization = `Bearer ${await createToken({ secret: SECRET, publish: ["live"] })}`;
  const url = `${server.url}/whep/live?seat=7&token=${token}`;
  const refusals = [
    await post(`${server.url}/whep/live`),
    await post(`${server.url}/whep/other`),
    await post(`${server.url}/whep/live`, WHEP_OFFER, { authorization }),
    await post(`${server.url}/whep/other?token=${token}`),
    await post(url, WHIP_OFFER),
    await post(url, WHEP_OFFER.replace("H264", "VP8")),
  ];
  expect(refusals.map(({ status }) => status)).toEqual([401, 401, 401, 404, 422, 422]);

  const session = await post(url);
  expect((await session.text()).match(/^a=sendonly/gm)).toHaveLength(2);
  expect([...audience.values()]).toMatchObject([{ params: { seat: "7" } }]);
  expect((await post(url)).status).toBe(429);
  await fetch(server.url + session.headers.get("location"), { method: "DELETE" });
  expect(audience.size).toBe(0);
  expect(server.logged.join()).not.toContain(token);
});

test("WHEP viewers that never connect leave ports for a publisher", async () => {
  const first = Math.min(await freePort(), 65_000);
  const server = await serve({ webrtc: { ports: [first, first + 7] } });
  goLive(server);
  for (let count = 0; count < 10; count++) await post(`${server.url}/whep/live`);
  expect(server.broadcasts.get("live").audience.size).toBe(2);
  expect((await post(`${server.url}/whip/cam`, WHIP_OFFER)).status).toBe(201);
});

test("--no-webrtc turns the carrier off, and leaves WHIP its ports", async () => {
  const port = await freePort();
  const { url } = await serveCommand(["serve", "--no-webrtc", "--webrtc-ports", `${port}-${port + 1}`]);
  const answer = await (await post(`${url}/whip/cam`, WHIP_OFFER)).text();
  expect([port, port + 1]).toContain(Number(/ (\d+) typ host/.exec(answer)[1]));
  expect(Object.keys(await (await fetch(url + DESCRIPTOR_PATH)).json())).not.toContain("webrtc");
});

describe.skipIf(missing.chromium)("in Chromium", () => {
  test("WHEP plays picture and sound, stays for the next broadcast, and is gone when it hangs up", async () => {
    const [server, browser] = await Promise.all([serve(), launchChromium()]);
    onTestFinished(() => browser.close());
    const first = server.broadcast("live", testSource({ maxHeight: 180 }));
    const page = await openPage(browser, `${server.url}/healthz`);
    const player = await page.evaluateHandle(playWhep, `${server.url}/whep/live`);
    const reaches = (kind, field, least) =>
      vi.waitUntil(
        async () => (await player.evaluate(({ stats }, of) => stats(of), kind))[field] >= least,
        20_000,
      );
    await reaches("video", "framesDecoded", 10);
    await reaches("audio", "totalAudioEnergy", 1e-6);
    const [viewer] = first.audience.values();
    await expect.poll(() => viewer.stats.rttMs, { timeout: 15_000 }).toBeLessThan(1000);
    expect(viewer.stats).toMatchObject({ carrier: "whep", rendition: { height: 180 }, frozenMs: undefined });
    expect(viewer.stats.sentBitrate).toBeGreaterThan(10_000);
    void first.close();
    const second = server.broadcast("live", testSource({ maxHeight: 270 }));
    await reaches("video", "frameHeight", 270);
    expect(second.viewers).toBe(1);
    await player.evaluate(({ peer }) => peer.close());
    await vi.waitUntil(() => second.audience.size === 0, 15_000);
  });
});
