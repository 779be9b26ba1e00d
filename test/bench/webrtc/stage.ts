import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { DESCRIPTOR_PATH, type Descriptor } from "@weir/carrier";
import type { Browser, Page } from "playwright-core";
import { transformWithOxc } from "vite";
import { launchChromium, openPage } from "../../support/index.ts";
import type * as Observer from "./page/observer.ts";
import type * as WebRtc from "./page/webrtc.ts";
import type * as Weir from "./page/weir.ts";

interface Modules {
  observer: typeof Observer;
  webrtc: typeof WebRtc;
  weir: typeof Weir;
}

type Remote<Module> = {
  [Name in keyof Module]: Module[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

/** The functions of a module in page/, run inside `page`. */
export function inPage<Name extends keyof Modules>(page: Page, module: Name): Remote<Modules[Name]> {
  const caller =
    (name: string) =>
    (...args: unknown[]): Promise<unknown> =>
      page.evaluate(`import("/${module}.ts").then((module) => module.${name}(...${JSON.stringify(args)}))`);
  return new Proxy({}, { get: (_, name) => caller(String(name)) }) as Remote<Modules[Name]>;
}

/** One Chromium, and a server for the benchmark's pages. */
export class Stage {
  /** What a player is told when it asks this origin for a Weir server's carriers. */
  descriptor: Descriptor = {};
  readonly #browser: Browser;
  readonly #lines: number;
  readonly #server = createServer((request, response) => {
    this.#answer(request.url ?? "", response).catch(() => response.writeHead(404).end());
  });

  private constructor(browser: Browser, lines: number) {
    this.#browser = browser;
    this.#lines = lines;
  }

  /** `lines` is the video's height. */
  static async open(lines: number): Promise<Stage> {
    const stage = new Stage(await launchChromium(), lines);
    await once(stage.#server.listen(0, "127.0.0.1"), "listening");
    return stage;
  }

  get origin(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  get browserVersion(): string {
    return this.#browser.version();
  }

  /** In a context of its own, so that nothing is remembered from run to run. */
  async newPage(): Promise<Page & { errors: string[] }> {
    const page = await openPage(this.#browser, `${this.origin}/?lines=${this.#lines}`);
    await page.setViewportSize({ width: (this.#lines * 16) / 9, height: this.#lines });
    // Chromium lists loopback among its ICE candidates only for pages that may capture.
    await page.context().grantPermissions(["camera", "microphone"]);
    return page;
  }

  async close(): Promise<void> {
    await this.#browser.close();
    this.#server.close();
  }

  async #answer(path: string, response: ServerResponse): Promise<void> {
    const send = (type: string, body: string): void => {
      response.writeHead(200, { "content-type": type, "cache-control": "no-store" }).end(body);
    };
    if (path.split("?")[0] === DESCRIPTOR_PATH) send("application/json", JSON.stringify(this.descriptor));
    else if (/^\/\w+\.ts$/.test(path)) {
      const file = join(import.meta.dirname, "page", path);
      send("text/javascript", (await transformWithOxc(await readFile(file, "utf8"), file)).code);
    } else send("text/html", '<!doctype html><body style="margin: 0; overflow: hidden">');
  }
}
