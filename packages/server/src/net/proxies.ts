import type { IncomingMessage } from "node:http";
import { BlockList, isIP } from "node:net";
import { plainAddress, unbracketed } from "@weir/carrier";
import type { Requester } from "./http.ts";

/** The proxies whose `X-Forwarded-For` is believed. */
export class Proxies {
  readonly #trusted = new BlockList();

  /** Each is an IP address or a CIDR range. */
  constructor(ranges: readonly string[] = []) {
    for (const range of ranges) {
      const [, address = "", bits] = /^([^/]+)(?:\/(\d+))?$/.exec(range.trim()) ?? [];
      const most = isIP(address) === 4 ? 32 : 128;
      if (!isIP(address) || Number(bits ?? 0) > most)
        throw new RangeError(`"${range}" is not an IP address, or a range such as 10.0.0.0/8`);
      this.#trusted.addSubnet(address, Number(bits ?? most), familyOf(address));
    }
  }

  /** The header is read from its end, since a client can put anything at its start. */
  peerOf({ socket, headers }: IncomingMessage): Requester {
    const hops = String(headers["x-forwarded-for"] ?? "").split(",");
    let address = plainAddress(socket.remoteAddress);
    while (isIP(address) && this.#trusted.check(address, familyOf(address))) {
      // Some proxies add the port.
      const hop = plainAddress(
        unbracketed(
          hops
            .pop()
            ?.trim()
            .replace(/^(\[.*\]|[\d.]+):\d+$/, "$1") ?? "",
        ),
      );
      if (!isIP(hop)) break;
      address = hop;
    }
    return { address, origin: headers.origin };
  }
}

function familyOf(address: string): "ipv4" | "ipv6" {
  return isIP(address) === 4 ? "ipv4" : "ipv6";
}
