import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, dirname, join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { freePort } from "../../packages/sources/src/testing/free-port.ts";
import { USER_ENV } from "../install-check/package.ts";
import { withPages } from "../install-check/pages.ts";
import { ROOT, shell } from "../workspace.ts";
import { examplesOf, filesOf } from "./markdown.ts";

const SCREENSHOTS = join(ROOT, "out/jobs");
const ENV = { ...USER_ENV, PATH: dirname(process.execPath) + delimiter + USER_ENV.PATH };

interface Reader {
  readonly files: Map<string, string>;
  /** Runs, in one shell, the page's commands that match. They go on until the job is over. */
  run(commands: RegExp): ChildProcess;
  open(url?: string): Promise<Page>;
}

/** What a reader does once the page's server has started. */
const VISITS: Record<string, (reader: Reader) => Promise<unknown>> = {
  async obs({ files, run, open }) {
    await using site = createServer((_, response) => response.end(files.get("index.html")));
    await once(site.listen(0, "127.0.0.1"), "listening");
    run(/\$TOKEN/);
    await playing(await open(`http://127.0.0.1:${(site.address() as AddressInfo).port}`), 1);
    site.closeAllConnections();
  },

  async stage({ open }) {
    const [host, guest] = [await open(), await open()];
    for (const page of [host, guest]) await page.getByText("Go on stage").click();
    await playing(host, 2);
    await host.getByText("Back 10 s").click();
    await host.waitForFunction(() => !document.querySelector("weir-player")?.atLiveEdge);
    await playing(host, 2);
    await guest.getByText("Leave the stage").click();
    await playing(guest, 1);
    await guest.getByText("Recordings").click();
    const recording = await guest.getByRole("link").first().getAttribute("href");
    await guest.evaluate(
      (src) => Object.assign(document.createElement("video"), { src }).play(),
      recording ?? "",
    );
  },

  async "camera-wall"({ open }) {
    const page = await open();
    await page.getByRole("button", { name: "yard" }).click();
    await page.getByRole("button", { name: "yard", pressed: true }).waitFor();
    await playing(page, 3);
  },

  async game({ open }) {
    const [mover, watcher] = [await open(), await open()];
    await mover.getByText("Steer with the arrow keys.").waitFor();
    for (const key of ["ArrowLeft", "ArrowUp"]) await mover.keyboard.down(key);
    // The other player is red, and ends up in the corner.
    await watcher.waitForFunction(
      () => document.querySelector("canvas")?.getContext("2d")?.getImageData(3, 3, 1, 1).data[0] === 255,
    );
  },
};

export const JOBS: string[] = Object.keys(VISITS);

/** Does the set-up that the pages share, once. */
export async function prepareJobs(app: string): Promise<void> {
  const setUps = new Set(JOBS.flatMap((job) => commandsOf(pageOf(job), /^npm /)));
  for (const setUp of setUps) await shell(setUp, app, ENV);
}

/** Follows a job's page of the docs, on free ports, with the Weir that is installed in `app`. */
export async function checkJob(browser: Browser, app: string, job: string): Promise<void> {
  const [port, rtmpPort] = [await freePort(), await freePort()];
  const text = pageOf(job).replace(/\b(4433|1935)\b/g, (old) => String(old === "4433" ? port : rtmpPort));
  const folder = join(app, `job-${job}`);
  const files = filesOf(text);
  mkdirSync(folder);
  symlinkSync(join(app, "node_modules"), join(folder, "node_modules"));
  for (const [name, content] of files) writeFileSync(join(folder, name), content);

  const shells: ChildProcess[] = [];
  const run = (commands: RegExp): ChildProcess => {
    const script = commandsOf(text, commands).join("");
    const child = spawn("sh", ["-ec", script], { cwd: folder, env: ENV, detached: true });
    shells.push(child);
    return child;
  };
  try {
    await started(run(/weir serve|node server\.ts/));
    await withPages(browser, async (open, pages) => {
      await VISITS[job]?.({ files, run, open: (url = `http://localhost:${port}`) => open(url) });
      await pages[0]?.screenshot({ path: join(SCREENSHOTS, `${job}.png`) });
    });
  } finally {
    for (const { pid, exitCode } of shells) if (pid && exitCode === null) process.kill(-pid, "SIGKILL");
  }
}

function pageOf(job: string): string {
  return readFileSync(join(ROOT, "docs", `${job}.md`), "utf8");
}

function commandsOf(page: string, pattern: RegExp): string[] {
  return examplesOf(page, "sh").flatMap(({ text }) => (pattern.test(text) ? text : []));
}

/** Each page's server prints its address once it listens. */
function started(server: ChildProcess): Promise<void> {
  let errors = "";
  server.stderr?.on("data", (text) => {
    errors += text;
  });
  return new Promise((resolve, reject) => {
    server.stdout?.on("data", (text) => String(text).includes("http://") && resolve());
    server.on("close", () => reject(new Error(`the server did not start: ${errors}`)));
  });
}

function playing(page: Page, count: number): Promise<unknown> {
  return page.waitForFunction((count) => {
    const players = [...document.querySelectorAll("weir-player")];
    const plays = players.every(({ state, stats }) => state === "live" && stats.framesRendered > 5);
    return plays && players.length === count;
  }, count);
}
