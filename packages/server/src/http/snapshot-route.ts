import type { Access } from "../access/access.ts";
import type { LiveBroadcasts } from "../broadcasts/live-broadcasts.ts";
import { bearerOf, pathOf, sendError } from "../net/http.ts";
import type { Proxies } from "../net/proxies.ts";
import type { RequestHandler } from "./routes.ts";

/** `GET /NAME.jpg`, for those who may watch. A name that is not live is left to whoever is next. */
export function snapshotRoute(list: LiveBroadcasts, access: Access, proxies: Proxies): RequestHandler {
  return async (request, response, next) => {
    const broadcast = list.live.get(/^\/(.*)\.jpg$/.exec(pathOf(request))?.[1] ?? "");
    if (!broadcast || request.method !== "GET") return next();
    try {
      const peer = proxies.peerOf(request);
      const token =
        bearerOf(request) ?? new URLSearchParams(request.url?.split("?")[1]).get("token") ?? undefined;
      const refusal = access.origins.refusal(peer.origin);
      if (refusal) throw refusal;
      await access.check({ watch: broadcast.name }, { ...peer, token, loopback: false });
      const jpeg = await broadcast.snapshot();
      const headers = {
        "content-type": "image/jpeg",
        "cache-control": "no-store",
        "access-control-allow-origin": "*",
      };
      response.writeHead(200, headers).end(jpeg);
    } catch (error) {
      sendError(response, error);
    }
  };
}
