import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { WeirError } from "@weir/session";

export interface Peer {
  /** An IP address. IPv4 is always written as IPv4. */
  readonly address: string;
  /** The page's origin, as the browser states it. Other programs may give none. */
  readonly origin: string | undefined;
}

export type UpgradeListener = (request: IncomingMessage, socket: Socket, head: Buffer) => void;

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
    if (size > maxBytes) throw new WeirError("limit", `an offer may have ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
