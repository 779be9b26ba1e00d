import { WeirError } from "@weir/session";
import { hasBearer, noSuchRoute, pathOf, sendError, sendJson } from "../net/http.ts";
import type { Recordings, RecordingsQuery } from "../recording/types.ts";
import type { RequestHandler } from "./routes.ts";

const ROUTE = /^\/_weir\/api\/recordings(?:\/([^/]+))?$/;
/** RFC 3339. A "+" that was not escaped in the URL has become a space. */
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[ +-]\d\d:\d\d)$/;

/** The past is for whoever has the API's token. No viewer's token opens it. */
export function createRecordingsApi(token: string, recordings: Recordings): RequestHandler {
  return async (request, response, next) => {
    const [route, file] = ROUTE.exec(pathOf(request)) ?? [];
    if (!route) return next();
    try {
      if (!hasBearer(request, token)) throw new WeirError("unauthorized", "the API needs its bearer token");
      if (request.method !== "GET" && request.method !== "HEAD") throw noSuchRoute();
      if (file) await recordings.serve(file, request, response);
      else sendJson(response, 200, await recordings.list(queryOf(request.url?.slice(route.length))));
    } catch (error) {
      sendError(response, error);
    }
  };
}

function queryOf(search: string | undefined): RecordingsQuery {
  const { broadcast, from, until, ...others } = Object.fromEntries(new URLSearchParams(search));
  if (Object.keys(others).length > 0)
    throw new WeirError("bad-message", "the query takes only broadcast, from and until");
  return { broadcast, from: timeOf(from), until: timeOf(until) };
}

function timeOf(text: string | undefined): Date | undefined {
  if (text === undefined) return undefined;
  const time = new Date(text.replace(" ", "+"));
  if (TIME.test(text) && !Number.isNaN(time.getTime())) return time;
  throw new WeirError("bad-message", "from and until are times with a zone, such as 2030-01-31T18:00:00Z");
}
