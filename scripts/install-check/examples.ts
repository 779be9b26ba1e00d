import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { expectAudio, expectVideo, openPage } from "../../test/support/index.ts";
import { ROOT, shell } from "../workspace.ts";
import { USER_ENV } from "./package.ts";

const SCREENSHOTS = join(ROOT, "out/examples");

type Open = () => Promise<Page>;

/** Each drives its example as a user would. It calls `shoot` at the best moment for a screenshot. */
const VISITS: Record<string, (open: Open, shoot: (page: Page) => Promise<unknown>) => Promise<void>> = {
  async "watch-party"(open, shoot) {
    const type = async (page: Page, label: string, text: string): Promise<void> => {
      await page.getByLabel(label).fill(text);
      await page.getByLabel(label).press("Enter");
    };
    const [host, guest] = [await open(), await open()];
    await type(host, "Your name", "host");
    await type(guest, "Your name", "guest");
    await host.getByText("Go live").click();
    await guest.locator("[data-state=live]").waitFor();
    await expectVideo(guest);
    await expectAudio(guest);
    await type(guest, "Say something", "<b>hello</b>");
    await host.getByText("guest: <b>hello</b>").waitFor();
    await type(host, "Caption", "Good evening");
    await guest.getByText("Good evening").waitFor();
    await shoot(guest);
    await host.getByText("Stop").click();
    await guest.getByText("Nobody is live.").waitFor({ timeout: 10_000 });
  },

  async "camera-wall"(open, shoot) {
    const page = await open();
    await page.waitForFunction(
      () =>
        [...document.querySelectorAll("weir-player")].filter(({ stats }) => stats.framesRendered > 10)
          .length === 3,
    );
    await page.getByText("Record", { exact: true }).first().click();
    await page.waitForTimeout(2500);
    await page.getByText("Stop").click();
    const url = await page.getByRole("link").getAttribute("href");
    await shoot(page);
    const played = await page.evaluate(async (src) => {
      const video = Object.assign(document.createElement("video"), { src, playbackRate: 2 });
      await video.play();
      await new Promise((resolve, reject) => Object.assign(video, { onended: resolve, onerror: reject }));
      return { seconds: video.currentTime, height: video.videoHeight };
    }, url);
    assert(played.seconds > 1 && played.height === 360, JSON.stringify(played));
  },

  async duel(open, shoot) {
    const players = [await open(), await open()] as const;
    for (const page of players) await page.getByText("Find a match").click();
    for (const page of players) await page.getByText("Your bat is blue.").waitFor();
    await players[0].waitForTimeout(1500);
    await shoot(players[0]);
    const results = await Promise.all(
      players.map((page) => page.getByText(/^You (win|lose)$/).textContent()),
    );
    assert.deepEqual(results.sort(), ["You lose", "You win"]);
  },
};

export const EXAMPLES: string[] = Object.keys(VISITS);

/** Runs an example inside `app`, where it finds the Weir that was installed there. */
export async function checkExample(browser: Browser, app: string, name: string): Promise<void> {
  const folder = join(app, name);
  cpSync(join(ROOT, "examples", name), folder, {
    recursive: true,
    filter: (path) => !["node_modules", "dist", "recordings"].includes(basename(path)),
  });
  const { dependencies, devDependencies, scripts } = JSON.parse(
    readFileSync(join(folder, "package.json"), "utf8"),
  );
  const { weir: _, ...needs } = { ...dependencies, ...devDependencies };
  const specifiers = Object.entries(needs).map(([one, range]) => `"${one}@${range}"`);
  if (specifiers.length > 0) await shell(`npm install ${specifiers.join(" ")}`, app, USER_ENV);
  const [, build] = scripts.prestart.split(" && ");
  if (build) await shell(`tsc && "${process.execPath}" ../node_modules/.bin/${build}`, folder);

  const server = spawn(process.execPath, ["server.js"], {
    cwd: folder,
    env: { ...USER_ENV, PORT: "0" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const pages: Awaited<ReturnType<typeof openPage>>[] = [];
  try {
    const [printed] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
    const [url = ""] = /http:\S+/.exec(String(printed)) ?? assert.fail(`${name} did not start`);
    mkdirSync(SCREENSHOTS, { recursive: true });
    await VISITS[name]?.(
      async () => pages[pages.push(await openPage(browser, url)) - 1] as Page,
      (page) => page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) }),
    );
    assert.deepEqual(
      pages.flatMap(({ errors }) => errors),
      [],
    );
  } finally {
    await Promise.all(pages.map((page) => page.close()));
    server.kill();
  }
}
