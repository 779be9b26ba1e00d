import assert from "node:assert/strict";
import type { Browser, Page } from "playwright-core";
import { openPage } from "../../test/support/index.ts";

/** Gives `visit` a way to open pages, none of which may have an error, and closes them after it. If it fails, their state is printed. */
export async function withPages(
  browser: Browser,
  visit: (open: (url: string) => Promise<Page>, pages: readonly Page[]) => Promise<unknown>,
): Promise<void> {
  const pages: Awaited<ReturnType<typeof openPage>>[] = [];
  const open = async (url: string): Promise<Page> => {
    const page = await openPage(browser, url);
    pages.push(page);
    return page;
  };
  try {
    await visit(open, pages);
    assert.deepEqual(
      pages.flatMap(({ errors }) => errors),
      [],
    );
  } catch (error) {
    for (const [index, page] of pages.entries()) {
      if (!page.isClosed()) console.error(`page ${index}:`, await describe(page).catch(String));
    }
    throw error;
  } finally {
    await Promise.all(pages.map((page) => page.close()));
  }
}

/** What a page says, and the counts along each picture's way, twice, so that the one that has stopped shows. */
function describe(page: Page): Promise<string> {
  return page.evaluate(async () => {
    const read = () => ({
      cameras: Array.from(document.querySelectorAll("video"), ({ srcObject }) =>
        Reflect.get((srcObject as MediaStream | null)?.getVideoTracks()[0] ?? {}, "stats"),
      ).map((stats) => stats?.toJSON()),
      publication: Reflect.get(window, "publication")?.stats,
      players: Array.from(document.querySelectorAll("weir-player"), ({ state, error, stats }) => ({
        state,
        error: error?.message,
        ...stats,
      })),
    });
    const before = read();
    await new Promise((resolve) => setTimeout(resolve, 1000));
    return [document.body.textContent, before, read()].map((one) => JSON.stringify(one)).join("\n  ");
  });
}
