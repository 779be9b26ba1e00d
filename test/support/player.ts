import { setTimeout as sleep } from "node:timers/promises";
import type { PlayerStats, WeirPlayer } from "@weir/client";

/** What Playwright's pages and Puppeteer's have in common. */
interface Page {
  evaluate(script: never, argument?: never): Promise<unknown>;
}

function evaluate<Result, Argument>(
  page: Page,
  script: (argument: Argument) => Promise<Result>,
  argument?: Argument,
): Promise<Result> {
  return page.evaluate(script as never, argument as never) as Promise<Result>;
}

/** Loads the server's own /weir.js into the page, and puts a player with these attributes in its body. */
export async function addPlayer(
  page: Page,
  server: string,
  attributes: Record<string, string>,
): Promise<void> {
  await evaluate(
    page,
    async ({ src, attributes }) => {
      document.head.append(Object.assign(document.createElement("script"), { type: "module", src }));
      const player = document.createElement("weir-player");
      for (const [name, value] of Object.entries(attributes)) player.setAttribute(name, value);
      document.body.append(player);
    },
    { src: `${server}/weir.js`, attributes },
  );
}

export interface PlayerReading {
  readonly state: string;
  readonly error: { readonly code: string; readonly message: string } | undefined;
  readonly stats: PlayerStats;
  /** The video's own size. */
  readonly width: number;
  readonly height: number;
  /** The picture on show, shrunk to 32 by 18, as RGBA. */
  readonly pixels: number[];
}

/** What the page's first player says and shows now. */
export async function readPlayer(page: Page): Promise<PlayerReading> {
  return evaluate(page, async () => {
    await customElements.whenDefined("weir-player");
    const { state, error, stats, picture } = document.querySelector("weir-player") as WeirPlayer;
    const thumbnail = new OffscreenCanvas(32, 18).getContext("2d") as OffscreenCanvasRenderingContext2D;
    if (picture) thumbnail.drawImage(picture, 0, 0, 32, 18);
    return {
      state,
      error: error && { code: error.code, message: error.message },
      stats,
      width: stats.width,
      height: stats.height,
      pixels: [...thumbnail.getImageData(0, 0, 32, 18).data],
    };
  });
}

/** Polls until `condition` holds. On giving up, it says what the player was doing. */
export async function waitForPlayer(
  page: Page,
  condition: (reading: PlayerReading) => unknown,
  timeoutMs = 20_000,
): Promise<PlayerReading> {
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    const reading = await readPlayer(page);
    if (condition(reading)) return reading;
    if (performance.now() > deadline) {
      const { pixels: _, ...rest } = reading;
      throw new Error(`the player never met ${condition}\nIt ended as ${JSON.stringify(rest)}`);
    }
    await sleep(60);
  }
}

/** Waits until the player is live and its pixels have changed five times. */
export function expectVideo(page: Page, timeoutMs?: number): Promise<PlayerReading> {
  const seen = new Set<string>();
  return waitForPlayer(
    page,
    ({ state, pixels }) => state === "live" && seen.add(pixels.join()).size > 5,
    timeoutMs,
  );
}

/** Waits until ten more packets of audio have been decoded. */
export async function expectAudio(page: Page, timeoutMs?: number): Promise<PlayerReading> {
  const before = (await readPlayer(page)).stats.audioFramesDecoded;
  return waitForPlayer(page, ({ stats }) => stats.audioFramesDecoded >= before + 10, timeoutMs);
}
