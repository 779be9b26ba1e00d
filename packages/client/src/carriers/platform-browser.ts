import { W3cCarrier } from "@weir/carrier";
import type { Carrier } from "@weir/session";
import type { Platform, SessionClass } from "./dial.ts";
import { opened } from "./opened.ts";

async function openWebTransport(url: string, options: object, signal: AbortSignal): Promise<Carrier> {
  const session = new (WebTransport as unknown as SessionClass)(url, options);
  return new W3cCarrier(await opened(session, signal), "client");
}

export const platform: Platform = typeof WebTransport === "undefined" ? {} : { openWebTransport };
