import { createServer, type Server, type ServerOptions } from "@weir/server";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { addPlayer, launchChromium, openPage } from "../../support/index.ts";

export type TestPage = Awaited<ReturnType<typeof openPage>>;

export interface Stage {
  browser: Browser;
  server: Server;
  /** A page with nothing on it, of another origin than the server's. */
  open(): Promise<TestPage>;
  watch(name: string, attributes?: Record<string, string>, on?: TestPage): Promise<TestPage>;
}

/** One browser and one server for a file's tests. Each page closes with its test, and must leave nothing uncaught. */
export function useStage(options: ServerOptions = {}): Stage {
  const stage: Stage = {
    ...({} as Pick<Stage, "browser" | "server">),
    async open() {
      const page = await openPage(stage.browser, `http://127.0.0.1:${stage.server.port}/healthz`);
      onTestFinished(async () => {
        await page.context().close();
        expect(page.errors).toEqual([]);
      });
      return page;
    },
    async watch(name, attributes, on) {
      const page = on ?? (await stage.open());
      await addPlayer(page, stage.server.url, { src: `${stage.server.url}/${name}`, ...attributes });
      return page;
    },
  };
  beforeAll(async () => {
    [stage.browser, stage.server] = await Promise.all([
      launchChromium(),
      createServer({ port: 0, log: "silent", ...options }),
    ]);
  });
  afterAll(() => Promise.all([stage.browser?.close(), stage.server?.close({ drainMs: 0 })]));
  return stage;
}
