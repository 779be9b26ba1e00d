/** Addresses, as text and as the structs of Linux, which are kept in 32-bit words. */
import { isIPv6 } from "node:net";
import type { SocketAddress } from "../connection/types.ts";
import { AF_INET, AF_INET6, c, IP_PKTINFO, SOL_IP, SOL_IPV6 } from "./linux-calls.ts";

const IPV6_PKTINFO = 50;
/** A struct sockaddr_in6, and a struct cmsghdr. */
export const NAME_WORDS = 7;
const CMSG_WORDS = 4;
/** A cmsghdr with a struct in6_pktinfo, and its padding. */
export const PKTINFO_WORDS = 10;
/** Addresses kept as text. When a new one comes beyond so many, or after so long, all are forgotten: most have left. */
const KNOWN = { most: 16_384, forMs: 10_000 };

/** An address with its structs. */
export class Peer implements SocketAddress {
  readonly address: string;
  readonly port: number;
  readonly local: string | undefined;
  /** Its struct sockaddr. */
  readonly name: readonly number[];
  /** The control message that makes a datagram leave from `local`, or nothing. */
  readonly source: readonly number[];

  constructor({ address, port, local }: SocketAddress) {
    this.address = address;
    this.port = port;
    this.local = local;
    const { words, scope } = parseAddress(address);
    const swapped = ((port & 0xff) << 24) | ((port >> 8) << 16);
    this.name =
      words.length === 1
        ? [AF_INET | swapped, ...words, 0, 0, 0, 0, 0]
        : [AF_INET6 | swapped, 0, ...words, scope];
    this.source = local === undefined ? [] : pktinfoFor(local);
  }
}

/** No interface is named unless the address needs one, so that the routing table still picks the way out. */
function pktinfoFor(local: string): number[] {
  const { words, scope } = parseAddress(local);
  return words.length === 1
    ? [4 * (CMSG_WORDS + 3), 0, SOL_IP, IP_PKTINFO, 0, ...words, 0, 0]
    : [4 * (CMSG_WORDS + 5), 0, SOL_IPV6, IPV6_PKTINFO, ...words, scope, 0];
}

function parseAddress(address: string): { words: Int32Array; scope: number } {
  const [host, scope] = address.split("%");
  const family = isIPv6(address) ? AF_INET6 : AF_INET;
  const words = new Int32Array(family === AF_INET ? 1 : 4);
  if (c.parse(family, host, words) !== 1) throw new RangeError(`${address} is not an IP address`);
  return { words, scope: scope ? Number(scope) || c.interfaceIndex(scope) : 0 };
}

function printAddress(words: Int32Array, scope = 0): string {
  const text = Buffer.alloc(64);
  const address = c.print(words.length === 1 ? AF_INET : AF_INET6, words, text, text.length);
  return scope ? `${address}%${scope}` : address;
}

const parsed = new WeakMap<SocketAddress, Peer>();

export function peerFor(address: SocketAddress): Peer {
  if (address instanceof Peer) return address;
  const peer = parsed.get(address) ?? new Peer(address);
  parsed.set(address, peer);
  return peer;
}

/** By a hash of the key: the words in use of a sockaddr, then those of a pktinfo. */
const known = new Map<number, { key: Int32Array; peer: Peer }>();
let forgottenAt = 0;
const key = new Int32Array(NAME_WORDS + PKTINFO_WORDS);

/** The sender of a datagram, from its sockaddr and, unless `controlAt` is negative, its pktinfo. */
export function peerAt(words: Uint32Array, nameAt: number, controlAt: number): Peer {
  const isIpv4 = ((words[nameAt] as number) & 0xffff) === AF_INET;
  let length = 0;
  for (let i = 0; i < (isIpv4 ? 2 : NAME_WORDS); i++) key[length++] = words[nameAt + i] as number;
  for (let i = 0; controlAt >= 0 && i < (isIpv4 ? 2 : 5); i++)
    key[length++] = words[controlAt + CMSG_WORDS + i] as number;
  let hash = 0;
  for (let i = 0; i < length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ (key[i] as number), 0x9e3779b1);
  let found = known.get(hash >> 2);
  for (let i = 0; found && i < length; i++) if (found.key[i] !== key[i]) found = undefined;
  if (found?.key.length === length) return found.peer;
  if (known.size >= KNOWN.most || performance.now() - forgottenAt > KNOWN.forMs) {
    known.clear();
    forgottenAt = performance.now();
  }
  const peer = new Peer(readKey(isIpv4, controlAt >= 0));
  known.set(hash >> 2, { key: key.slice(0, length), peer });
  return peer;
}

function readKey(isIpv4: boolean, hasLocal: boolean): SocketAddress {
  const bytes = Buffer.from(key.buffer);
  const port = bytes.readUInt16BE(2);
  if (isIpv4) {
    const local = hasLocal ? printAddress(key.subarray(3, 4)) : undefined;
    return { address: printAddress(key.subarray(1, 2)), port, local };
  }
  const isLinkLocal = bytes.readUInt16BE(4 * NAME_WORDS) >> 6 === 0xfe80 >> 6;
  const local = hasLocal ? printAddress(key.subarray(7, 11), isLinkLocal ? key[11] : 0) : undefined;
  return { address: printAddress(key.subarray(2, 6), key[6]), port, local };
}
