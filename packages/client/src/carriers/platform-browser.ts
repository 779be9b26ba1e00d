import { W3cCarrier } from "@weir/carrier";
import { type Carrier, rehearseFlow } from "@weir/session";
import type { Platform, SessionClass } from "./dial.ts";
import { opened } from "./opened.ts";

let isRehearsed = false;

async function openWebTransport(url: string, options: object, signal: AbortSignal): Promise<Carrier> {
  const session = new (WebTransport as unknown as SessionClass)(url, options);
  // The browser needs two round trips for the handshake, and nothing of this thread.
  if (!isRehearsed) setTimeout(rehearseFlow);
  isRehearsed = true;
  return new W3cCarrier(await opened(session, signal), "client");
}

export const platform: Platform = typeof WebTransport === "undefined" ? {} : { openWebTransport };
