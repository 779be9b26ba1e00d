import type { Access } from "../access/access.ts";
import { viewerCredentials } from "../access/viewer-credentials.ts";
import type { RequestHandler } from "../http/routes.ts";
import { pathOf, queryOf, sendError } from "../net/http.ts";
import type { Proxies } from "../net/proxies.ts";
import type { HlsStreams } from "./hls-streams.ts";

const ROUTE = /^\/hls\/([^/]+)\/(index\.m3u8|\d+-\w+\.ts)$/;
/** Any page may ask. Whether its origin may watch is for the access check to say. */
const CORS = { "access-control-allow-origin": "*", "access-control-allow-headers": "authorization, range" };
/** A CDN may keep a playlist for as long as a segment lasts. A browser that did would only be further behind. */
const CACHING = {
  playlist: "public, max-age=0, s-maxage=1",
  segment: "public, max-age=60, immutable",
  protected: "private, no-store",
};

/** `/hls/NAME/index.m3u8` and its segments. Every request passes the access check. */
export function hlsRoute(streams: HlsStreams, access: Access, proxies: Proxies): RequestHandler {
  return async (request, response, next) => {
    const [, name, file = ""] = ROUTE.exec(pathOf(request)) ?? [];
    const { method = "" } = request;
    if (name === undefined || !["GET", "HEAD", "OPTIONS"].includes(method)) return next();
    if (method === "OPTIONS")
      return response.writeHead(204, { ...CORS, "access-control-max-age": "600" }).end();
    const isOpen = access.isPublic("watch");
    const send = (type: string, caching: string, body: string | Uint8Array): unknown =>
      response
        .writeHead(200, {
          ...CORS,
          "content-type": type,
          "content-length": Buffer.byteLength(body),
          "cache-control": isOpen ? caching : CACHING.protected,
        })
        .end(body);
    try {
      await access.check("watch", name, viewerCredentials(request, proxies));
      if (file.endsWith(".ts"))
        return send("video/mp2t", CACHING.segment, (await streams.segment(name, file)).data);
      // Players do not pass a playlist's query on to its segments. One that is cached must hold nobody's token.
      const query = isOpen ? "" : String(queryOf(request));
      const playlist = (await streams.playlist(name)).render(query && `?${query}`);
      return send("application/vnd.apple.mpegurl", CACHING.playlist, playlist);
    } catch (error) {
      return sendError(response, error);
    }
  };
}
