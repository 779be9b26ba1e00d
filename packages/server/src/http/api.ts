import type { IncomingMessage, ServerResponse } from "node:http";
import { WeirError } from "@weir/session";
import type { Broadcast, Viewer } from "../broadcasts/broadcast.ts";
import type { Broadcasts } from "../broadcasts/broadcasts.ts";
import type { LiveBroadcast } from "../broadcasts/live-broadcast.ts";
import type { Cluster } from "../cluster/cluster.ts";
import { hasBearer, noSuchRoute, pathOf, queryOf, readBody, sendError, sendJson } from "../net/http.ts";
import type { Survey } from "../status/survey.ts";
import { gathering, markPartial } from "./gather.ts";
import { RestreamsApi } from "./restreams-api.ts";
import type { RequestHandler } from "./routes.ts";

const ROUTE =
  /^\/_weir\/api\/(?:(status)|broadcasts(?:\/([^/]+)(?:\/(cue|viewers|restreams)(?:\/([^/]+))?)?)?)$/;
const MAX_BODY = 16_384;

export function describeBroadcast({
  name,
  claims,
  viewers,
  offline,
}: Pick<Broadcast, "name" | "claims" | "viewers" | "offline">): object {
  return { name, claims, viewers, ...(offline && { offline }) };
}

export function describeViewer({ id, address, params, claims }: Viewer): object {
  return { id, address, params, claims };
}

/** The JSON API, for operators with no code in the server. Any node answers for all, so one with no token still tells the others. */
export function createApi(
  token: string | undefined,
  broadcasts: Broadcasts,
  cluster: Cluster,
  survey: Survey,
): RequestHandler | undefined {
  const viewersOf = gathering(cluster, "viewers", (name) =>
    Array.from(broadcasts.live.get(name)?.audience.values() ?? [], (viewer) => ({
      ...describeViewer(viewer),
      stats: viewer.stats,
    })),
  );
  const restreams = new RestreamsApi(broadcasts, cluster);
  if (token === undefined) return undefined;
  const answer = async (
    request: IncomingMessage,
    response: ServerResponse,
    [asksStatus, name, part, id]: (string | undefined)[],
  ): Promise<object> => {
    if (!hasBearer(request, token)) throw new WeirError("unauthorized", "the API needs its bearer token");
    if (asksStatus) {
      if (request.method !== "GET") throw noSuchRoute();
      const { status, isWhole } = await survey.take(queryOf(request).get("find") ?? "");
      markPartial(response, cluster, isWhole);
      return status;
    }
    const { live } = broadcasts;
    const action = `${request.method} ${name === undefined ? "all" : (part ?? "one")}${id ? " one" : ""}`;
    if (action === "GET all") return Array.from(live.values(), withStats);
    const broadcast = live.get(name ?? "");
    if (!broadcast) throw new WeirError("not-found", "there is no such broadcast");
    if (action === "GET one") return withStats(broadcast);
    if (action === "GET viewers") return viewersOf(broadcast.name, response);
    if (action === "GET restreams") return restreams.list(broadcast, response);
    if (action === "POST restreams")
      return restreams.start(broadcast, parse(await readBody(request, MAX_BODY)));
    if (action === "DELETE one") await broadcast.close();
    else if (action === "DELETE restreams one") await restreams.stop(broadcast, id);
    else if (action === "DELETE viewers one") broadcasts.order({ name: broadcast.name, dismiss: id });
    else if (action === "POST cue") broadcast.cue(parse(await readBody(request, MAX_BODY)));
    else throw noSuchRoute();
    return {};
  };
  return async (request, response, next) => {
    const match = ROUTE.exec(pathOf(request));
    if (!match) return next();
    await answer(request, response, match.slice(1)).then(
      (body) => sendJson(response, 200, body),
      (error) => sendError(response, error),
    );
  };
}

function withStats(broadcast: LiveBroadcast): object {
  return { ...describeBroadcast(broadcast), stats: broadcast.stats };
}

function parse(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    throw new WeirError("bad-message", "the body must be JSON");
  }
}
