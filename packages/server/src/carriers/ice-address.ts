import { lookup } from "node:dns/promises";
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { isLoopback, plainAddress, unbracketed } from "@weir/carrier";
import { WeirError } from "@weir/session";
import { isWildcard } from "../net/addresses.ts";

export interface WebRtcOptions {
  /** The first and last UDP port to use; each peer takes one. By default any. */
  ports?: readonly [number, number];
  /** The IP address given to clients. By default the host of `announce`, or the addresses bound. */
  address?: string;
  /** `false` turns the `webrtc` carrier off. The ports and the address still hold for WHIP and WHEP. */
  carrier?: boolean;
}

export const ALL_PORTS: readonly [number, number] = [1, 65_535];

export function checkPorts({ ports: [first, last] = ALL_PORTS }: WebRtcOptions): void {
  if (Number.isInteger(first) && Number.isInteger(last) && first >= 1 && first <= last && last <= 65_535)
    return;
  throw new WeirError("unsupported", `the WebRTC ports must be a range within 1-65535, not ${first}-${last}`);
}

/** Where one WebRTC peer is to reach us. */
export interface IceAddress {
  /** Without it, every address of the announced one's family. */
  readonly bind: string | undefined;
  readonly announced: string;
  readonly ports: readonly [number, number] | undefined;
}

/** For the sender of `request`, to a server that is bound to `addresses`. */
export async function iceAddressFor(
  request: IncomingMessage,
  addresses: readonly string[],
  options: WebRtcOptions,
): Promise<IceAddress> {
  const local = plainAddress(request.socket.localAddress);
  const announced = await announcedAddress(request, local, addresses, options);
  const sameFamily = (address: string): boolean => isIP(address) === isIP(announced);
  const bind = addresses.some(isWildcard) ? undefined : ([local, ...addresses].find(sameFamily) ?? local);
  return { bind, announced, ports: options.ports };
}

/** The address that the client is to send to: the configured one, or the one that it reached us at. */
async function announcedAddress(
  request: IncomingMessage,
  local: string,
  addresses: readonly string[],
  options: WebRtcOptions,
): Promise<string> {
  const host = unbracketed(options.address ?? request.headers.host?.replace(/:\d+$/, "") ?? "");
  if (isIP(host)) return host;
  if (options.address === undefined) {
    // Browsers gather IPv6 candidates only when the machine has an IPv6 route.
    return isLoopback(local) && addresses.some((address) => address !== "::1") ? "127.0.0.1" : local;
  }
  const found = await lookup(host, { order: "ipv4first" }).catch(() => undefined);
  if (!found) throw new WeirError("network", `the server cannot resolve its announced host ${host}`);
  return found.address;
}
