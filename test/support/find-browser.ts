import { spawnSync } from "node:child_process";
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { chromium } from "playwright-core";

interface Browser {
  readonly title: string;
  /** The environment variable that names its executable. */
  readonly setting: string;
  readonly commands: readonly string[];
  readonly usualPaths: readonly string[];
  readonly debianPackage: string;
  /** A last way to get it, which gives its path. */
  download?(): string | undefined;
}

export const CHROMIUM: Browser = {
  title: "Chromium",
  setting: "WEIR_CHROMIUM",
  commands: ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"],
  usualPaths: [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
    chromium.executablePath(),
  ],
  debianPackage: "chromium",
  download() {
    const playwright = dirname(createRequire(import.meta.url).resolve("playwright-core/package.json"));
    run(process.execPath, [join(playwright, "cli.js"), "install", "--no-shell", "chromium"]);
    return [chromium.executablePath()].find(isExecutable);
  },
};

export const FIREFOX: Browser = {
  title: "Firefox",
  setting: "WEIR_FIREFOX",
  commands: ["firefox", "firefox-esr"],
  usualPaths: [
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    "C:\\Program Files\\Mozilla Firefox\\firefox.exe",
  ],
  debianPackage: "firefox-esr",
};

export const WEBKIT: Browser = {
  title: "WebKit's driver",
  setting: "WEIR_WEBKIT",
  commands: ["WebKitWebDriver"],
  usualPaths: [],
  debianPackage: "webkit2gtk-driver xvfb gstreamer1.0-libav",
};

/** The browser that its setting names, or else the first on PATH or in a usual place. */
export function findBrowser(browser: Browser, env: NodeJS.ProcessEnv = process.env): string | undefined {
  const named = env[browser.setting];
  if (named && !isExecutable(named))
    throw new Error(`${browser.setting} is ${named}, which is not a program`);
  if (named) return named;
  const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
  const onPath = browser.commands.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [...onPath, ...browser.usualPaths].find(isExecutable);
}

/** Finds the browser, or installs it where that needs no password. */
export function provideBrowser(browser: Browser): string | undefined {
  return findBrowser(browser) ?? installWithApt(browser) ?? browser.download?.();
}

export function howToInstall({ title, debianPackage, setting }: Browser): string {
  return `${title} was not found. Install it (on Debian: sudo apt-get install ${debianPackage}), or set ${setting} to its executable.`;
}

function installWithApt(browser: Browser): string | undefined {
  if (process.getuid?.() !== 0 || !existsSync("/usr/bin/apt-get")) return undefined;
  run("apt-get", ["update", "-qq"]);
  run("apt-get", ["install", "-y", "-qq", "--no-install-recommends", browser.debianPackage]);
  return findBrowser(browser);
}

function run(command: string, args: string[]): void {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  spawnSync(command, args, { stdio: ["ignore", "inherit", "inherit"], env, timeout: 600_000 });
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
