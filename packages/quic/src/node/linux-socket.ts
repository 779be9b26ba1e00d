/**
 * A UDP socket on Linux's own calls, through koffi. A turn's datagrams leave in one sendmmsg, those of one size
 * to one address as one buffer for the kernel to cut (UDP_SEGMENT), and arrivals are read with recvmmsg.
 * The only pointers are into the buffers below, which last for good. Layouts are those of x64 and arm64.
 */
import { isIPv6 } from "node:net";
import { constants } from "node:os";
import { getSystemErrorName } from "node:util";
import koffi from "koffi";
import type { SocketAddress } from "../connection/types.ts";
import { DATAGRAM_SIZE, MAX_RECEIVED } from "../wire/header.ts";
import type { SocketOptions, UdpSocket } from "./udp-socket.ts";

const [AF_INET, AF_INET6] = [2, 10];
/** SOCK_DGRAM, SOCK_NONBLOCK and SOCK_CLOEXEC. */
const SOCKET_TYPE = 2 | 0o4000 | 0o2000000;
const [SOL_SOCKET, SO_SNDBUF, SO_RCVBUF, SO_REUSEPORT] = [1, 7, 8, 15];
const [SOL_UDP, UDP_SEGMENT] = [17, 103];
const [SOL_IP, IP_MTU_DISCOVER, SOL_IPV6, IPV6_MTU_DISCOVER, PMTUDISC_PROBE] = [0, 10, 41, 23, 3];
const MSG_TRUNC = 0x20;
const { EAGAIN, EINVAL, EIO } = constants.errno;

/** Messages in one call, each way. */
const BATCH = 64;
/** Bytes in a batch to send, and datagrams in one of its messages. */
const SEND_BUFFER = 256 * 1024;
const MAX_SEGMENTS = 32;
/** Addresses kept as text. Beyond this many, all are forgotten. */
const MAX_KNOWN_ADDRESSES = 16_384;

/** In 32-bit words: a struct mmsghdr, and what each one points to (an address, an iovec and a cmsghdr). */
const Header = {
  Name: 0,
  NameLength: 2,
  Vector: 4,
  Vectors: 6,
  Control: 8,
  ControlLength: 10,
  Flags: 12,
  Length: 14,
  Size: 16,
};
const Extra = { Name: 0, Base: 8, Length: 10, Control: 12, SegmentSize: 16, Size: 18 };
const NAME_WORDS = 7;
const CONTROL_BYTES = 24;

const libc = koffi.load(null);
const c = {
  socket: libc.func("int socket(int, int, int)"),
  setOption: libc.func("int setsockopt(int, int, int, int *, uint32_t)"),
  bind: libc.func("int bind(int, void *, uint32_t)"),
  close: libc.func("int close(int)"),
  send: libc.func("int sendmmsg(int, uintptr_t, uint32_t, int)"),
  receive: libc.func("int recvmmsg(int, uintptr_t, uint32_t, int, void *)"),
  parse: libc.func("int inet_pton(int, const char *, void *)"),
  print: libc.func("const char *inet_ntop(int, void *, void *, uint32_t)"),
  interfaceIndex: libc.func("uint32_t if_nametoindex(const char *)"),
};

/** The messages of one call, and the bytes that they carry. */
class Batch {
  readonly headers = new Uint32Array(BATCH * Header.Size);
  readonly extras = new Uint32Array(BATCH * Extra.Size);
  readonly bytes: Buffer;
  readonly address = addressOf(this.headers);
  readonly #bytesAt: number;

  constructor(size: number) {
    this.bytes = Buffer.alloc(size);
    this.#bytesAt = addressOf(this.bytes);
    for (let index = 0; index < BATCH; index++) {
      const [header, extra] = [index * Header.Size, index * Extra.Size];
      const at = addressOf(this.extras) + 4 * extra;
      setPointer(this.headers, header + Header.Name, at + 4 * Extra.Name);
      setPointer(this.headers, header + Header.Vector, at + 4 * Extra.Base);
      setPointer(this.headers, header + Header.Control, at + 4 * Extra.Control);
      this.headers[header + Header.NameLength] = 4 * NAME_WORDS;
      this.headers[header + Header.Vectors] = 1;
      this.extras.set([CONTROL_BYTES - 6, 0, SOL_UDP, UDP_SEGMENT], extra + Extra.Control);
    }
  }

  /** Message `index` is these of `bytes`. */
  point(index: number, offset: number, length: number): void {
    setPointer(this.extras, index * Extra.Size + Extra.Base, this.#bytesAt + offset);
    this.extras[index * Extra.Size + Extra.Length] = length;
  }
}

function addressOf(array: Uint8Array | Uint32Array): number {
  return Number(koffi.address(array));
}

function setPointer(words: Uint32Array, index: number, address: number): void {
  words[index] = address;
  words[index + 1] = address / 0x1_0000_0000;
}

/** An address with its struct sockaddr. */
class Peer implements SocketAddress {
  readonly address: string;
  readonly port: number;
  readonly name: readonly number[];

  constructor(address: string, port: number, name: Uint32Array) {
    this.address = address;
    this.port = port;
    this.name = Array.from(name, (word) => word | 0);
  }

  static from(name: Uint32Array): Peer {
    const bytes = Buffer.from(name.buffer, name.byteOffset, name.byteLength);
    const family = bytes.readUInt16LE();
    const text = Buffer.alloc(64);
    const address = c.print(family, bytes.subarray(family === AF_INET ? 4 : 8), text, text.length);
    const scope = family === AF_INET6 && name[6] ? `%${name[6]}` : "";
    return new Peer(address + scope, bytes.readUInt16BE(2), name);
  }

  static parse({ address, port }: SocketAddress): Peer {
    const [host, scope] = address.split("%");
    const family = isIPv6(address) ? AF_INET6 : AF_INET;
    const bytes = Buffer.alloc(4 * NAME_WORDS);
    bytes.writeUInt16LE(family);
    bytes.writeUInt16BE(port, 2);
    if (c.parse(family, host, bytes.subarray(family === AF_INET ? 4 : 8)) !== 1) {
      throw new RangeError(`${address} is not an IP address`);
    }
    if (scope) bytes.writeUInt32LE(Number(scope) || c.interfaceIndex(scope), 24);
    return new Peer(address, port, new Uint32Array(bytes.buffer, bytes.byteOffset, NAME_WORDS));
  }
}

const parsed = new WeakMap<SocketAddress, Peer>();
/** By a hash of the struct. */
const known = new Map<number, Peer>();

function peerFor(address: SocketAddress): Peer {
  if (address instanceof Peer) return address;
  const peer = parsed.get(address) ?? Peer.parse(address);
  parsed.set(address, peer);
  return peer;
}

function peerAt(words: Uint32Array, at: number): Peer {
  const count = ((words[at] as number) & 0xffff) === AF_INET ? 2 : NAME_WORDS;
  let hash = 0;
  for (let i = 0; i < count; i++)
    hash = Math.imul(hash ^ (hash >>> 15) ^ (words[at + i] as number), 0x9e3779b1);
  let peer = known.get(hash >> 2);
  for (let i = 0; peer && i < count; i++)
    if (peer.name[i] !== ((words[at + i] as number) | 0)) peer = undefined;
  if (peer) return peer;
  if (known.size >= MAX_KNOWN_ADDRESSES) known.clear();
  peer = Peer.from(words.subarray(at, at + NAME_WORDS));
  known.set(hash >> 2, peer);
  return peer;
}

/** What waits for the end of this turn, all of it for one socket. */
class Outgoing {
  readonly #batch = new Batch(SEND_BUFFER);
  #socket: LinuxSocket | undefined;
  #messages = 0;
  #used = 0;
  #flushQueued = false;
  /** Where the last message goes, while more can join it; the size of its first datagram; and its length. */
  #open: SocketAddress | undefined;
  #segmentSize = 0;
  #length = 0;

  add(socket: LinuxSocket, datagram: Uint8Array, to: SocketAddress, alone: boolean): void {
    const { length } = datagram;
    if (socket !== this.#socket || this.#messages === BATCH || this.#used + length > SEND_BUFFER)
      this.flush();
    if (!this.#flushQueued) queueMicrotask(this.#onTurnEnd);
    this.#flushQueued = true;
    this.#socket = socket;
    const { headers, extras } = this.#batch;
    const joins = !alone && to === this.#open && length <= this.#segmentSize;
    if (!joins) {
      const { name } = peerFor(to);
      const extra = this.#messages++ * Extra.Size;
      for (let i = 0; i < NAME_WORDS; i++) extras[extra + Extra.Name + i] = name[i] as number;
      extras[extra + Extra.SegmentSize] = this.#segmentSize = length;
      this.#length = 0;
    }
    this.#batch.bytes.set(datagram, this.#used);
    this.#used += length;
    this.#length += length;
    this.#batch.point(this.#messages - 1, this.#used - this.#length, this.#length);
    headers[(this.#messages - 1) * Header.Size + Header.ControlLength] = joins ? CONTROL_BYTES : 0;
    const hasRoom = length === this.#segmentSize && this.#length < MAX_SEGMENTS * length;
    this.#open = socket.segments && hasRoom && !alone ? to : undefined;
  }

  flush(): void {
    const socket = this.#socket;
    const { address, headers, extras } = this.#batch;
    for (let done = 0; socket && done < this.#messages; ) {
      const sent: number = c.send(
        socket.descriptor,
        address + 4 * Header.Size * done,
        this.#messages - done,
        0,
      );
      const error = sent < 0 ? koffi.errno() : 0;
      if (error === EAGAIN) break;
      // Some devices cannot segment. Any other error is that of one address, and loses only its message.
      const wasSegmented = headers[done * Header.Size + Header.ControlLength] !== 0;
      // Segments over the device's MTU are invalid too, and a peer can cause those by acknowledging a lost probe.
      const fits = (extras[done * Extra.Size + Extra.SegmentSize] as number) <= DATAGRAM_SIZE;
      if (wasSegmented && (error === EIO || (error === EINVAL && fits))) socket.segments = false;
      done += Math.max(1, sent);
    }
    this.#messages = this.#used = 0;
    this.#socket = this.#open = undefined;
  }

  readonly #onTurnEnd = (): void => {
    this.#flushQueued = false;
    this.flush();
  };
}

const outgoing = new Outgoing();
const incoming = new Batch(BATCH * MAX_RECEIVED);
for (let index = 0; index < BATCH; index++) incoming.point(index, index * MAX_RECEIVED, MAX_RECEIVED);
const readable = new Set<LinuxSocket>();

function readAll(): void {
  const sockets = [...readable];
  readable.clear();
  for (const socket of sockets) socket.read();
}

export class LinuxSocket implements UdpSocket {
  readonly descriptor: number;
  readonly dontFragment = true;
  segments: boolean;
  readonly #onDatagram: SocketOptions["onDatagram"];
  #poll: ReturnType<typeof koffi.node.poll> | undefined;

  constructor({ address, port, reusePort, bufferSize, onDatagram }: SocketOptions) {
    const name = Int32Array.from(Peer.parse({ address, port }).name);
    const descriptor: number = c.socket(isIPv6(address) ? AF_INET6 : AF_INET, SOCKET_TYPE, 0);
    if (descriptor < 0) throw lastError("socket");
    const set = (level: number, option: number, value: number): boolean =>
      c.setOption(descriptor, level, option, [value], 4) === 0;
    set(SOL_SOCKET, SO_RCVBUF, bufferSize);
    set(SOL_SOCKET, SO_SNDBUF, bufferSize);
    // Never fragment, whatever an ICMP message claims (RFC 9000 §14, §14.2.1). An IPv6 socket may carry both.
    set(SOL_IP, IP_MTU_DISCOVER, PMTUDISC_PROBE);
    set(SOL_IPV6, IPV6_MTU_DISCOVER, PMTUDISC_PROBE);
    if ((reusePort && !set(SOL_SOCKET, SO_REUSEPORT, 1)) || c.bind(descriptor, name, name.byteLength) < 0) {
      const error = lastError("bind");
      c.close(descriptor);
      throw error;
    }
    this.descriptor = descriptor;
    this.segments = set(SOL_UDP, UDP_SEGMENT, 0);
    this.#onDatagram = onDatagram;
    // koffi calls back outside Node's own scope, where microtasks would not run, so the reading waits for one.
    this.#poll = koffi.node.poll(descriptor, { readable: true }, () => {
      if (readable.size === 0) setImmediate(readAll);
      readable.add(this);
    });
  }

  readonly send = (datagram: Uint8Array, to: SocketAddress, isProbe = false): void => {
    if (this.#poll) outgoing.add(this, datagram, to, isProbe);
  };

  /** One batch, so that a flood leaves timers their turn. */
  read(): void {
    const { address, headers, extras, bytes } = incoming;
    const count: number = this.#poll ? c.receive(this.descriptor, address, BATCH, 0, null) : 0;
    for (let index = 0; index < count; index++)
      headers[index * Header.Size + Header.NameLength] = 4 * NAME_WORDS;
    for (let index = 0; index < count; index++) {
      const header = index * Header.Size;
      if ((headers[header + Header.Flags] as number) & MSG_TRUNC) continue;
      const datagram = new Uint8Array(bytes.buffer, index * MAX_RECEIVED, headers[header + Header.Length]);
      this.#onDatagram(datagram, peerAt(extras, index * Extra.Size + Extra.Name));
    }
  }

  async close(): Promise<void> {
    if (!this.#poll) return;
    outgoing.flush();
    this.#poll.close();
    this.#poll = undefined;
    c.close(this.descriptor);
  }
}

function lastError(call: string): Error {
  return new Error(`${call} ${getSystemErrorName(-koffi.errno())}`);
}
