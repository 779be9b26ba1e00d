import type { Access } from "../access/access.ts";
import { viewerCredentials } from "../access/viewer-credentials.ts";
import type { Broadcasts } from "../broadcasts/broadcasts.ts";
import { isName } from "../names.ts";
import { pathOf, sendError } from "../net/http.ts";
import type { Proxies } from "../net/proxies.ts";
import type { RequestHandler } from "./routes.ts";

/**
 * `GET /NAME.jpg`, for those who may watch. The others get the same answer whether or not the name is live: a
 * refusal or, if the port `isAttached` and so the application's, whatever that answers.
 */
export function snapshotRoute(
  { live }: Broadcasts,
  access: Access,
  proxies: Proxies,
  isAttached: boolean,
): RequestHandler {
  return async (request, response, next) => {
    const name = /^\/(.*)\.jpg$/.exec(pathOf(request))?.[1];
    if (request.method !== "GET" || !isName(name) || (isAttached && !live.has(name))) return next();
    try {
      await access.check("watch", name, viewerCredentials(request, proxies));
    } catch (error) {
      return isAttached ? next() : sendError(response, error);
    }
    const broadcast = live.get(name);
    if (!broadcast) return next();
    const headers = {
      "content-type": "image/jpeg",
      "cache-control": "no-store",
      "access-control-allow-origin": "*",
    };
    await broadcast.snapshot().then(
      (jpeg) => response.writeHead(200, headers).end(jpeg),
      (error) => sendError(response, error),
    );
  };
}
