import { buildPages } from "./build.ts";
import { CHROMIUM, FIREFOX, howToInstall, provideBrowser } from "./find-browser.ts";

/** Runs once before the browser tests. */
export function setup(): void {
  for (const browser of [CHROMIUM, FIREFOX]) {
    if (provideBrowser(browser)) continue;
    if (process.env.CI) throw new Error(howToInstall(browser));
    console.warn(`${howToInstall(browser)} Its tests are skipped.`);
  }
  buildPages();
}
