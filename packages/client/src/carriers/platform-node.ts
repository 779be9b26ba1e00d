import { loadEngine } from "@weir/quic/node";
import { type Carrier, Scheduler, timerClock } from "@weir/session";
import type { Platform, SessionClass, WebTransportSettings } from "./dial.ts";
import { dialRwebtransport } from "./rwebtransport.ts";

const scheduler = new Scheduler(timerClock(globalThis));

async function openWebTransport(
  url: string,
  settings: WebTransportSettings,
  signal: AbortSignal,
): Promise<Carrier> {
  const engine = await loadEngine().catch(() => undefined);
  if (!engine) return dialRwebtransport(url, settings, signal);
  const pins = settings.serverCertificateHashes?.map(({ value }) => value) ?? [];
  return engine.dial(url, { scheduler, pins, signal });
}

/** By file, because the package's entry for Node has no ponyfill, and prints errors without its addon. */
async function loadPonyfill(): Promise<SessionClass> {
  const file = new URL("index.browser.js", import.meta.resolve("@fails-components/webtransport"));
  return (await import(/* @vite-ignore */ file.href)).WebTransportPonyfill;
}

export const platform: Platform = { openWebTransport, loadPonyfill };
