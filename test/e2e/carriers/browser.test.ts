import type { WeirPlayer } from "@weir/client";
import type { CarrierName } from "@weir/session";
import { type UdpLink, udpLink } from "@weir/sim";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { certificateFiles, loopbackNames } from "../../../packages/server/src/edge/testing/edge.ts";
import {
  addPlayer,
  expectVideo,
  launchChromium,
  launchFirefox,
  missing,
  openPage,
  startWeir,
  waitForPlayer,
} from "../../support/index.ts";

const SMALL = ["--renditions=1", "--max-height=180"];

/** A server with every carrier, whose WebTransport goes through a link of the test's own. */
async function serve(flags: string[] = []) {
  const link: UdpLink = await udpLink({ down: {}, up: {} });
  const { paths } = await certificateFiles();
  const tls = ["--cert", paths.cert, "--key", paths.key];
  const weir = await startWeir(["demo", ...SMALL, `--announce=127.0.0.1:${link.port}`, ...tls, ...flags]);
  link.target = weir.port;
  onTestFinished(async () => void (await Promise.all([weir.stop(), link.close()])));
  const shape = (settings: object) => {
    for (const direction of [link.down, link.up]) direction.configure(settings);
  };
  return { ...weir, shape };
}

describe.skipIf(missing.chromium)("in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium({ args: ["--ignore-certificate-errors"] });
  });
  afterAll(() => browser.close());

  async function watch(url: string, attributes = {}) {
    const page = await openPage(browser, `${url}/healthz`);
    onTestFinished(() => page.close());
    const requests: string[] = [];
    page.on("request", (request) => requests.push(request.url()));
    page.on("console", (message) => requests.push(message.text()));
    await addPlayer(page, url, { src: `${url}/live`, ...attributes });
    return Object.assign(page, { requests });
  }

  async function expectVideoOver(page: Awaited<ReturnType<typeof watch>>, carrier: CarrierName) {
    await waitForPlayer(page, ({ stats }) => stats.carrier === carrier);
    expect((await expectVideo(page)).stats.carrier).toBe(carrier);
    expect(page.errors).toEqual([]);
  }

  test("the picture changes over each carrier, and only websocket loads the ponyfill", async () => {
    const { url } = await serve();
    for (const carrier of ["webtransport", "webrtc", "websocket"] as const) {
      const page = await watch(url, { carrier });
      await expectVideoOver(page, carrier);
      expect(page.requests.some((request) => request.includes("ponyfill"))).toBe(carrier === "websocket");
      expect(page.requests.join()).not.toContain("example.com");
      await page.close();
    }
  });

  test("the cause of a refusal reaches the player over each carrier", async () => {
    const { url } = await serve([`--secret=${"s".repeat(32)}`]);
    for (const carrier of ["webtransport", "websocket", ...Array(5).fill("webrtc")]) {
      const page = await watch(url, { carrier, token: "stale" });
      const firstError = () => (document.querySelector("weir-player") as WeirPlayer).error?.code;
      expect(await (await page.waitForFunction(firstError, undefined, { polling: 5 })).jsonValue()).toBe(
        "unauthorized",
      );
      expect(page.requests.filter((request) => request.endsWith("/_weir/webrtc")).length).toBeLessThan(2);
      await page.close();
    }
  });

  test("WebRTC takes over when WebTransport stalls, and plays when it is blocked from the start", async () => {
    const { url, shape } = await serve();
    const first = await watch(url);
    await expectVideoOver(first, "webtransport");
    shape({ loss: 1 });
    await expectVideoOver(first, "webrtc");
    await first.close();
    await expectVideoOver(await watch(url), "webrtc");
  });

  test("websocket plays when all UDP is silently blocked", async () => {
    // Nothing listens on the address given to WebRTC.
    const { url, shape } = await serve(["--webrtc-address=127.0.0.2"]);
    shape({ loss: 1 });
    await expectVideoOver(await watch(url), "websocket");
  });

  test("WebTransport keeps its place at 300 ms RTT and 5% loss", async () => {
    const { url, shape } = await serve();
    shape({ delayMs: 150, loss: 0.05 });
    await expectVideoOver(await watch(url), "webtransport");
  });

  test("plays by each name for loopback, and through a storm of reloads", async () => {
    const weir = await startWeir(["demo", ...SMALL]);
    onTestFinished(() => weir.stop());
    const page = await openPage(browser, weir.url);
    onTestFinished(() => page.close());
    for (const carrier of ["webrtc", "webtransport"]) {
      for (let delay = 0; delay <= 200; delay += 100) {
        await page.goto(`${weir.url}/?carrier=${carrier}`);
        await page.waitForTimeout(delay);
      }
    }
    await page.close();
    for (const host of loopbackNames) {
      const viewer = await watch(`http://${host}:${weir.port}`);
      await expectVideoOver(viewer, "webtransport");
      await viewer.close();
    }
  });
});

test.skipIf(missing.firefox)("in Firefox, websocket plays when WebTransport is blocked", async () => {
  const { url, shape } = await serve(["--no-webrtc"]);
  shape({ loss: 1 });
  const browser = await launchFirefox();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url);
  expect((await expectVideo(page)).stats.carrier).toBe("websocket");
});
