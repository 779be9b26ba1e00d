import { X509Certificate } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import {
  DESCRIPTOR_PATH,
  type Descriptor,
  unbracketed,
  VIEWER_DESCRIPTOR_PATH,
  WEBRTC_PATH,
} from "@weir/carrier";
import { messageOf, Scheduler, timerClock, WeirError } from "@weir/session";
import { chooseEngine } from "../carriers/choose-engine.ts";
import type { Engine } from "../carriers/engine.ts";
import { Gate } from "../carriers/gate.ts";
import { checkPorts } from "../carriers/ice-address.ts";
import { WebRtcSignalling } from "../carriers/webrtc-signalling.ts";
import { acceptWebSockets } from "../carriers/websocket.ts";
import {
  type Announced,
  addressesOf,
  bracketed,
  isWildcard,
  ownAddresses,
  parseAnnounce,
  withFreePort,
} from "../net/addresses.ts";
import { pathOf, sendError, sendJson } from "../net/http.ts";
import { DAY_MS, type TlsIdentity } from "../net/identity.ts";
import { attachTo, bindingOf, type HttpHandler } from "./attached-http.ts";
import { HttpEndpoint } from "./http-endpoint.ts";
import type { Edge, EdgeHandlers, EdgeOptions } from "./options.ts";
import { type CertificatePaths, loadIdentity, watchIdentity } from "./own-certificate.ts";
import { isPubliclyTrusted } from "./pem.ts";
import { QuicEndpoint } from "./quic-endpoint.ts";
import { makeIdentity } from "./self-signed.ts";

export type { Edge, EdgeHandlers, EdgeOptions } from "./options.ts";

/** Options that have been checked, and what they name. */
interface Plan {
  readonly options: EdgeOptions;
  readonly engine: Engine | undefined;
  readonly addresses: readonly string[];
  readonly announced: Announced;
  readonly own: { paths: CertificatePaths; identity: TlsIdentity } | undefined;
}

/** Opens the server to the network: HTTP and every carrier. Fails with a one-line `WeirError`. */
export async function listen(options: EdgeOptions, handlers: EdgeHandlers): Promise<Edge> {
  checkPorts(options.webrtc || {});
  const plan: Plan = {
    options,
    engine: await chooseEngine(options.engine ?? "default", options.log),
    addresses: await addressesOf(options.host),
    announced: parseAnnounce(options.announce),
    own: await loadOwn(options),
  };
  if (options.worker) return open(plan, options.port, handlers);
  return withFreePort(
    plan.addresses,
    options.port,
    (port) => open(plan, port, handlers),
    options.httpServer !== undefined,
  );
}

async function open(plan: Plan, port: number, handlers: EdgeHandlers): Promise<Edge> {
  const { options, engine, addresses, announced, own } = plan;
  const { log, worker, scheduler = new Scheduler(timerClock(globalThis)) } = options;
  const gate = new Gate((peer) => handlers.admit(peer), log, options.proxies);
  const quic = engine && new QuicEndpoint({ engine, addresses, port, worker, scheduler, gate });
  const webrtc =
    options.webrtc === false || options.webrtc?.carrier === false
      ? undefined
      : new WebRtcSignalling(gate, addresses, {
          ports: options.webrtc?.ports,
          address: options.webrtc?.address ?? announced.host,
        });

  const describe = async (): Promise<Descriptor> => ({
    webtransport: quic && {
      host: announced.host,
      port: announced.port ?? port,
      loopback: announced.host || !addresses.every((address) => address === "::1") ? "127.0.0.1" : "[::1]",
      hashes: await quic.hashes(),
    },
    webrtc: webrtc && {},
    websocket: {},
  });
  const route = async (
    request: IncomingMessage,
    response: ServerResponse,
    next?: () => void,
  ): Promise<void> => {
    const stranger = handlers.refuseRequest?.(request);
    if (stranger) return sendError(response, stranger);
    const path = pathOf(request);
    const refusal = request.url === VIEWER_DESCRIPTOR_PATH && handlers.refuseViewer?.();
    if (refusal) sendJson(response, 503, { code: refusal.code, message: refusal.message });
    else if (path === DESCRIPTOR_PATH) sendJson(response, 200, await describe());
    else if (path === WEBRTC_PATH && webrtc) await webrtc.answer(request, response);
    else handlers.onRequest(request, response, next);
  };
  const onRequest: HttpHandler = (request, response, next) => {
    route(request, response, next).catch((error) => {
      log.error({ cause: messageOf(error) }, "an HTTP request failed");
      if (response.headersSent) response.destroy();
      else sendJson(response, 500, { code: "handler", message: "the server failed to answer" });
    });
  };
  // The library wants a certificate, though it is handed sockets and shows none.
  const onUpgrade = acceptWebSockets(
    gate,
    async () => own?.identity ?? makeIdentity(Date.now(), Date.now() + DAY_MS),
  );
  const http = new HttpEndpoint((request, response) => onRequest(request, response), onUpgrade);
  const { httpServer } = options;
  const attached = httpServer && (await bindingOf(httpServer));

  // Browsers refuse a private authority for WebTransport even when they trust it for pages.
  const forQuic = (identity: TlsIdentity): TlsIdentity | undefined =>
    identity.pin || isPubliclyTrusted(identity, announced.host && unbracketed(announced.host))
      ? identity
      : undefined;
  try {
    await quic?.start(own && forQuic(own.identity));
    for (const address of attached ? [] : addresses)
      await http.listen(address, port, worker !== undefined, own?.identity);
  } catch (error) {
    await Promise.all([http.close(), quic?.close()]);
    throw error;
  }
  const detach = httpServer && attachTo(httpServer, onRequest, onUpgrade);
  let shown = own?.identity;
  const stopWatching =
    own &&
    watchIdentity(own.paths, own.identity, log, (identity) => {
      shown = identity;
      http.replace(identity);
      quic?.replace(forQuic(identity));
    });

  const close = async (): Promise<void> => {
    stopWatching?.();
    detach?.();
    await gate.close();
    await Promise.all([http.close(), quic?.close(), webrtc?.close()]);
  };
  let closing: Promise<void> | undefined;
  const host =
    options.host === undefined || addresses.some(isWildcard) ? "localhost" : bracketed(options.host);
  return {
    url: attached?.url ?? `${own ? "https" : "http"}://${host}:${port}`,
    port,
    isOwnHost: (name) =>
      [options.host, announced.host, ...ownAddresses()].some(
        (one) => unbracketed(one ?? "").toLowerCase() === name,
      ) ||
      (shown !== undefined && new X509Certificate(shown.cert).checkHost(name) !== undefined),
    pending: () => ({ http: http.waiting.size, webrtc: webrtc?.pending.size ?? 0 }),
    close: () => (closing ??= close()),
  };
}

async function loadOwn({ cert, key }: EdgeOptions): Promise<Plan["own"]> {
  if (cert === undefined && key === undefined) return undefined;
  if (cert === undefined || key === undefined) {
    throw new WeirError("unsupported", "a certificate and its key go together: give both, or neither");
  }
  return { paths: { cert, key }, identity: await loadIdentity({ cert, key }) };
}
