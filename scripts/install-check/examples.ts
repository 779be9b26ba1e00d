import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Browser } from "playwright-core";
import { ROOT, shell } from "../workspace.ts";
import { visitCameraWall } from "./camera-wall.ts";
import { visitDuel } from "./duel.ts";
import { USER_ENV } from "./package.ts";
import { withPages } from "./pages.ts";
import type { RunningExample } from "./running-example.ts";
import { visitWatchParty } from "./watch-party.ts";

const SCREENSHOTS = join(ROOT, "out/examples");

/** Each drives its example as a user would. */
const VISITS: Record<string, (example: RunningExample) => Promise<void>> = {
  "watch-party": visitWatchParty,
  "camera-wall": visitCameraWall,
  duel: visitDuel,
};

export const EXAMPLES: string[] = Object.keys(VISITS);

/** Runs an example inside `app`, where it finds the Weir that was installed there. */
export async function checkExample(browser: Browser, app: string, name: string): Promise<void> {
  const folder = join(app, name);
  cpSync(join(ROOT, "examples", name), folder, {
    recursive: true,
    filter: (path) => !["node_modules", "dist", "recordings", "secret"].includes(basename(path)),
  });
  const { dependencies, devDependencies, scripts } = JSON.parse(
    readFileSync(join(folder, "package.json"), "utf8"),
  );
  const { weir: _, ...needs } = { ...dependencies, ...devDependencies };
  const specifiers = Object.entries(needs).map(([one, range]) => `"${one}@${range}"`);
  if (specifiers.length > 0) await shell(`npm install ${specifiers.join(" ")}`, app, USER_ENV);
  const [, build] = scripts.prestart.split(" && ");
  if (build) await shell(`tsc && "${process.execPath}" ../node_modules/.bin/${build}`, folder);

  let server = await start(folder, "0");
  const { url } = server;
  try {
    mkdirSync(SCREENSHOTS, { recursive: true });
    await withPages(browser, async (open) =>
      VISITS[name]?.({
        url,
        get server() {
          return server.process;
        },
        async restart(work) {
          await server.kill();
          await work();
          server = await start(folder, new URL(url).port);
        },
        open: (query = "") => open(url + query),
        shoot: (page, suffix = "") => page.screenshot({ path: join(SCREENSHOTS, `${name}${suffix}.png`) }),
      }),
    );
  } finally {
    await server.kill();
  }
}

/** In a process group of its own, so that a signal reaches its workers too. */
async function start(folder: string, port: string) {
  const child = spawn(process.execPath, ["server.js"], {
    cwd: folder,
    env: { ...USER_ENV, PORT: port },
    stdio: ["ignore", "pipe", "inherit"],
    detached: true,
  });
  const closed = once(child, "close");
  const [printed] = await Promise.race([once(child.stdout, "data"), closed]);
  const [url = ""] = /http:\S+/.exec(String(printed)) ?? assert.fail(`${folder} did not start`);
  const kill = async (): Promise<void> => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-(child.pid as number), "SIGKILL");
    await closed;
  };
  return { process: child, url, kill };
}
