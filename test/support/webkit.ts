import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../../packages/sources/src/testing/free-port.ts";
import { findBrowser, howToInstall, WEBKIT } from "./find-browser.ts";

export interface WebKitPage {
  goto(url: string): Promise<void>;
  /** Like Playwright's: a function and its argument, or an expression. */
  evaluate(script: string | ((argument: never) => unknown), argument?: unknown): Promise<unknown>;
  /** A click, which lets audio start. */
  click(x: number, y: number): Promise<void>;
  screenshot(): Promise<Buffer>;
  close(): Promise<void>;
}

/** WebKitGTK's MiniBrowser on a display of its own, driven by plain WebDriver, which neither Playwright nor Puppeteer speaks. */
export async function launchWebKit(): Promise<WebKitPage> {
  const path = findBrowser(WEBKIT);
  if (!path) throw new Error(howToInstall(WEBKIT));
  const display = spawn("Xvfb", ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1024x768x24"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  await once(display, "spawn");
  const DISPLAY = `:${String(await once(display.stdout, "data")).trim()}`;
  const port = await freePort();
  const driver = spawn(path, [`--port=${port}`, "--host=127.0.0.1"], {
    env: { ...process.env, DISPLAY, no_proxy: "*", WEBKIT_DISABLE_COMPOSITING_MODE: "1" },
    stdio: "ignore",
  });

  async function call(route: string, body?: object, method = body ? "POST" : "GET"): Promise<unknown> {
    const response = await fetch(`http://127.0.0.1:${port}${route}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  }
  const stop = async (): Promise<void> => {
    for (const child of [driver, display]) await end(child);
  };

  try {
    while (driver.exitCode === null && !(await call("/status").catch(() => false))) await sleep(50);
    const { sessionId } = (await call("/session", { capabilities: {} })) as { sessionId: string };
    const session = `/session/${sessionId}`;
    return {
      goto: async (url) => void (await call(`${session}/url`, { url })),
      evaluate: (script, argument) =>
        call(`${session}/execute/sync`, {
          script: `return (${script})${typeof script === "string" ? "" : "(arguments[0])"}`,
          args: [argument ?? null],
        }),
      async click(x, y) {
        const actions = [
          { type: "pointerMove", x, y },
          { type: "pointerDown", button: 0 },
          { type: "pointerUp", button: 0 },
        ];
        await call(`${session}/actions`, { actions: [{ type: "pointer", id: "mouse", actions }] });
      },
      screenshot: async () => Buffer.from((await call(`${session}/screenshot`)) as string, "base64"),
      close: () => call(session, undefined, "DELETE").then(stop, stop),
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function end(child: ChildProcess): Promise<void> {
  if (child.kill()) await once(child, "exit");
}
