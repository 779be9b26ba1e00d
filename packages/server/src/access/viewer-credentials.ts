import type { IncomingMessage } from "node:http";
import { paramsOf, tokenOf } from "../net/http.ts";
import type { Proxies } from "../net/proxies.ts";
import type { Credentials } from "./access.ts";

/** Those of a viewer that asks over plain HTTP: for a snapshot, HLS or WHEP. */
export function viewerCredentials(request: IncomingMessage, proxies: Proxies): Credentials {
  return { ...proxies.peerOf(request), token: tokenOf(request), params: paramsOf(request) };
}
