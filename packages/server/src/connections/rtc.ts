import { WeirError } from "@weir/session";
import { viewerCredentials } from "../access/viewer-credentials.ts";
import type { PublisherAdmission } from "../broadcasts/admission.ts";
import type { Cluster } from "../cluster/cluster.ts";
import { addressesOf, parseAnnounce } from "../net/addresses.ts";
import { bearerOf } from "../net/http.ts";
import type { Proxies } from "../net/proxies.ts";
import type { ServerOptions } from "../options.ts";
import { RtcEndpoint } from "../rtc/endpoint.ts";
import { openWhip } from "../whip/open-whip.ts";
import type { Connections } from "./connections.ts";
import { WhepAdmission, type WhepAdmissionOptions } from "./whep-admission.ts";

export interface RtcParts extends Omit<WhepAdmissionOptions, "ports"> {
  readonly publishers: PublisherAdmission;
  readonly connections: Connections;
  readonly proxies: Proxies;
  readonly cluster: Cluster;
}

/** WHIP and WHEP, behind the same origins, limits and access check as the carriers. */
export async function createRtc(options: ServerOptions, parts: RtcParts): Promise<RtcEndpoint> {
  const { publishers, connections, log, cluster, proxies } = parts;
  const { ports, address = parseAnnounce(options.announce).host } = options.webrtc || {};
  const viewers = new WhepAdmission({ ...parts, ports });
  return new RtcEndpoint({
    log,
    cluster,
    addresses: await addressesOf(options.host),
    webrtc: { ports, address },
    addressOf: (request) => proxies.peerOf(request).address,
    reserve(request): () => void {
      const place = connections.admit(proxies.peerOf(request));
      if (place instanceof WeirError) throw place;
      return place.cancel;
    },
    whip: async (name, request) =>
      openWhip(
        await publishers.check(name, "whip", { ...proxies.peerOf(request), token: bearerOf(request) }),
      ),
    whep: (name, request) => viewers.check(name, viewerCredentials(request, proxies)),
  });
}
