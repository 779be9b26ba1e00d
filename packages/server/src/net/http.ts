import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { type ErrorCode, WeirError } from "@weir/session";
import { isSameSecret } from "@weir/sources";

export interface Requester {
  /** An IP address. IPv4 is always written as IPv4. */
  readonly address: string;
  /** The page's origin, as the browser states it. Other programs may give none. */
  readonly origin?: string | undefined;
  /** The origin of another site's page that shows this as an image or in a frame, and so states no `origin`. */
  readonly embedder?: string | undefined;
  /** The `Host` header. WebTransport goes without: a browser always states its origin there. */
  readonly host?: string | undefined;
  /** Whether a proxy, trusted or not, says that it passed the request on. */
  readonly isForwarded?: boolean;
}

export type UpgradeListener = (request: IncomingMessage, socket: Socket, head: Buffer) => void;

/** How a refusal is put in HTTP. */
export const STATUS: Partial<Record<ErrorCode, number>> = {
  "bad-message": 400,
  unauthorized: 401,
  "not-found": 404,
  ended: 404,
  conflict: 409,
  unsupported: 422,
  limit: 429,
  draining: 503,
  overloaded: 503,
  timeout: 503,
};

export function pathOf(request: IncomingMessage): string {
  return request.url?.split("?", 1)[0] ?? "/";
}

export function bearerOf(request: IncomingMessage): string | undefined {
  return /^Bearer +(.+)/i.exec(request.headers.authorization ?? "")?.[1];
}

/** A viewer's token, which an image or a link can carry only in its URL. */
export function tokenOf(request: IncomingMessage): string | undefined {
  return bearerOf(request) ?? queryOf(request).get("token") ?? undefined;
}

/** A viewer's `params`, for a client that can give them only in its URL. */
export function paramsOf(request: IncomingMessage): Record<string, string> {
  return Object.fromEntries([...queryOf(request)].filter(([name]) => name !== "token"));
}

export function queryOf(request: IncomingMessage): URLSearchParams {
  return new URLSearchParams(request.url?.split("?")[1]);
}

export function hasBearer(request: IncomingMessage, token: string): boolean {
  return isSameSecret(bearerOf(request) ?? "", token);
}

export function noSuchRoute(): WeirError {
  return new WeirError("not-found", "the API has no such route");
}

/** Throws anything but a WeirError on. */
export function sendError(response: ServerResponse, error: unknown): void {
  if (!(error instanceof WeirError)) throw error;
  if (error.code === "unauthorized") response.setHeader("www-authenticate", "Bearer");
  sendJson(response, STATUS[error.code] ?? 500, { code: error.code, message: error.message });
}

/** Any page may read these answers: who gets in is decided by the gate, which can then say why not. */
export function sendJson(response: ServerResponse, status: number, body: object): void {
  const json = JSON.stringify(body);
  response.writeHead(status, {
    "content-type": "application/json",
    "content-length": Buffer.byteLength(json),
    "cache-control": "no-store",
    "access-control-allow-origin": "*",
    "access-control-allow-headers": "content-type",
    "x-content-type-options": "nosniff",
  });
  response.end(json);
}

export async function readBody(request: IncomingMessage, maxBytes: number): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > maxBytes) throw new WeirError("limit", `a body may have ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
