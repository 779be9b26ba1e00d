import type { Micros } from "@weir/dccp";
import { Level, TAG_SIZE } from "../crypto.ts";
import { protocolViolation, QuicError, TransportError } from "../errors.ts";
import { numberSizeOf } from "../protection/keys.ts";
import type { Opener } from "../protection/protection.ts";
import { QuicReader, sameBytes, toLatin1 } from "../wire/bytes.ts";
import { type QuicFrame, readFrame } from "../wire/frames.ts";
import {
  DATAGRAM_SIZE,
  FIXED_BIT,
  ID_SIZE,
  isLong,
  type LongHeader,
  LongType,
  RESET_TOKEN_SIZE,
  readLongHeader,
  VERSION_1,
} from "../wire/header.ts";
import type { Handshake } from "./handshake.ts";
import { MAX_ACK_DELAY, MAX_ACKS_PER_PACKET, MAX_EARLY_PACKETS } from "./limits.ts";
import type { QuicOutput } from "./output.ts";
import type { QuicPath } from "./paths.ts";
import type { Space } from "./space.ts";
import type { State } from "./state.ts";
import { type SocketAddress, sameAddress } from "./types.ts";

const RESERVED_BITS = { long: 0x0c, short: 0x18 };
/** Bytes (RFC 9000 §10.3). */
const MIN_STATELESS_RESET = 21;
const MAX_QUOTED_REASON = 200;

/** Thrown when the peer has ended the connection, so that nothing more is sent (RFC 9000 §10.2.2). */
export class PeerClosed extends Error {}

/** Takes a UDP datagram apart into packets, and those into frames. It throws what ends the connection. */
export class QuicIntake {
  readonly #state: State;
  readonly #handshake: Handshake;
  readonly #output: QuicOutput;
  /** Packets that came before their keys. */
  #early: Uint8Array[] = [];
  /** The end of the connection ID in the last 1-RTT packet on the current path. */
  #idInUse = -1;

  constructor(state: State, handshake: Handshake, output: QuicOutput) {
    this.#state = state;
    this.#handshake = handshake;
    this.#output = output;
  }

  receive(datagram: Uint8Array, from: SocketAddress, now: Micros): void {
    const { paths, isServer, confirmed } = this.#state;
    if (sameAddress(from, paths.current.remote)) paths.current.onReceived(datagram.length);
    // Only a client moves, and only after the handshake (RFC 9000 §9).
    else if (!isServer || !confirmed) return;
    const authentic = this.#readPackets(datagram, from, now);
    if (!authentic) this.#checkForReset(datagram);
    else if (this.#early.length > 0) {
      for (const packet of this.#early.splice(0)) this.#readPackets(packet, paths.current.remote, now);
    }
  }

  /** Gives whether any was authentic. */
  #readPackets(datagram: Uint8Array, from: SocketAddress, now: Micros): boolean {
    let authentic = false;
    let start = 0;
    while (isLong(datagram, start)) {
      const header = readLongHeader(datagram, start);
      if (!header) return authentic;
      if (this.#readLong(header, datagram, start, from, now)) authentic = true;
      start = header.end;
    }
    if (!((datagram[start] ?? 0) & FIXED_BIT)) return authentic;
    const { application, complete } = this.#state;
    if (!complete) this.#keep(datagram, start, datagram.length);
    else if (this.#read(application, datagram, start, start + 1 + ID_SIZE, datagram.length, from, now))
      return true;
    return authentic;
  }

  #readLong(
    header: LongHeader,
    datagram: Uint8Array,
    start: number,
    from: SocketAddress,
    now: Micros,
  ): boolean {
    const state = this.#state;
    const handshake = this.#handshake;
    const { version, type, source, numberAt, end } = header;
    if (version !== VERSION_1 || type === LongType.Retry) {
      if (state.isServer || !sameBytes(header.destination, state.localIds.first.id)) return false;
      if (version === VERSION_1) handshake.onRetry(header, datagram.subarray(start));
      else if (version === 0) this.#onVersions(header, datagram);
      return false;
    }
    if (type === LongType.ZeroRtt || !sameBytes(source, handshake.peerSource ?? source)) return false;
    const isInitial = type === LongType.Initial;
    // RFC 9000 §14.1, §17.2.2.
    if (isInitial && (state.isServer ? datagram.length < DATAGRAM_SIZE : header.token.length > 0))
      return false;
    const space = state.spaces[isInitial ? Level.Initial : Level.Handshake];
    if (!space.opener) {
      if (!space.discarded) this.#keep(datagram, start, end);
      return false;
    }
    return this.#read(space, datagram, start, numberAt, end, from, now, source);
  }

  /** RFC 9000 §6.2. */
  #onVersions({ source, numberAt }: LongHeader, datagram: Uint8Array): void {
    if (this.#handshake.isAnswered || !sameBytes(source, this.#state.peerIds.first.id)) return;
    for (const reader = new QuicReader(datagram, numberAt); reader.remaining > 0; ) {
      if (reader.uint(4) === VERSION_1) return;
    }
    throw new PeerClosed("the server does not speak QUIC version 1");
  }

  #keep(datagram: Uint8Array, start: number, end: number): void {
    if (this.#early.length < MAX_EARLY_PACKETS)
      this.#early.push(new Uint8Array(datagram.subarray(start, end)));
  }

  /** RFC 9000 §10.3.1. */
  #checkForReset(datagram: Uint8Array): void {
    const { paths, crypto } = this.#state;
    const { resetToken } = paths.current.peerId;
    if (!resetToken || datagram.length < MIN_STATELESS_RESET) return;
    if (crypto.equal(resetToken, datagram.subarray(-RESET_TOKEN_SIZE))) {
      throw new PeerClosed("the peer has forgotten the connection");
    }
  }

  /** One protected packet; `source` is that of a long header. Gives whether it was authentic. */
  #read(
    space: Space,
    bytes: Uint8Array,
    start: number,
    numberAt: number,
    end: number,
    from: SocketAddress,
    now: Micros,
    source?: Uint8Array,
  ): boolean {
    const state = this.#state;
    const { arrivals } = space;
    const opener = space.opener as Opener;
    const { phase } = opener;
    const number = opener.open(bytes, start, numberAt, end, arrivals.largest);
    if (number < 0) return false;
    if (opener.phase > phase) this.#onKeyUpdate(space, opener, now);
    if ((bytes[start] as number) & (source ? RESERVED_BITS.long : RESERVED_BITS.short)) {
      throw protocolViolation("a packet has reserved bits set");
    }
    if (!arrivals.isNew(number)) return true;

    let path = state.paths.current;
    const id = ((bytes[numberAt - 2] as number) << 8) | (bytes[numberAt - 1] as number);
    if (source) this.#onLongPacket(space, source);
    else if (!sameAddress(from, path.remote)) {
      path = state.paths.pathFrom(from, id === this.#idInUse);
      path.onReceived(end);
    }
    state.onHeard(now);
    const isNewest = number > arrivals.largest;
    const frames = new QuicReader(bytes, numberAt + numberSizeOf(bytes, start), end - TAG_SIZE);
    const datagrams: Uint8Array[] = [];
    const isProbe = this.#readFrames(space, number, frames, path, datagrams, now);
    if (source) return true;
    state.streams.useCredit();
    if (path !== state.paths.current && isNewest && !isProbe) state.paths.migrate(path, now);
    if (path === state.paths.current) this.#idInUse = id;
    state.recovery.onHeard(now);
    // Last, so that an answer can carry this packet's acknowledgement.
    for (const datagram of datagrams) state.handler.onDatagram(datagram);
    return true;
  }

  #onLongPacket(space: Space, source: Uint8Array): void {
    const state = this.#state;
    // RFC 9000 §7.2.
    if (!this.#handshake.peerSource)
      this.#handshake.peerSource = state.peerIds.first.id = new Uint8Array(source);
    if (space.level !== Level.Handshake || !state.isServer) return;
    // Only a client that got our Initial packet has these keys (§8.1).
    state.paths.current.budget = Infinity;
    state.discard(Level.Initial);
  }

  /** RFC 9001 §6.2, §6.5. */
  #onKeyUpdate({ sealer }: Space, opener: Opener, now: Micros): void {
    opener.previousUntil = now + 3 * this.#state.recovery.probeTimeout;
    if (!sealer || sealer.phase >= opener.phase) return;
    if (sealer.phase > 0 && sealer.phaseBeganAt === Infinity) {
      throw new QuicError(TransportError.KeyUpdate, "the peer updated its keys twice without waiting");
    }
    sealer.update();
  }

  /** Gives whether they were all probing frames (RFC 9000 §9.1). It leaves DATAGRAM frames in `datagrams`. */
  #readFrames(
    space: Space,
    number: number,
    reader: QuicReader,
    path: QuicPath,
    datagrams: Uint8Array[],
    now: Micros,
  ): boolean {
    const size = reader.remaining;
    if (size === 0) throw protocolViolation("a packet has no frames");
    // Only datagrams wait for as long as a server may: a stream's window opens by acknowledgements.
    const datagramAckDelay = this.#state.isServer ? MAX_ACK_DELAY.server : MAX_ACK_DELAY.client;
    let ackDelay: Micros = Infinity;
    let isProbe = true;
    let acks = 0;
    while (reader.remaining > 0) {
      const frame = readFrame(reader);
      const { type } = frame;
      if (type === "padding") continue;
      if (space.level !== Level.Application && !isAllowedInHandshake(frame)) {
        throw protocolViolation(`a ${type} frame came during the handshake`);
      }
      if (type !== "ack")
        ackDelay = Math.min(ackDelay, type === "datagram" ? datagramAckDelay : MAX_ACK_DELAY.client);
      isProbe &&= type === "path-challenge" || type === "path-response" || type === "new-connection-id";
      if (type === "ack" && ++acks > MAX_ACKS_PER_PACKET) continue;
      if (frame.type === "datagram") datagrams.push(frame.data);
      else if (!space.discarded) this.#onFrame(space, frame, path, now);
    }
    space.arrivals.add(number, size, ackDelay, now);
    return isProbe;
  }

  #onFrame(space: Space, frame: Exclude<QuicFrame, { type: "datagram" }>, path: QuicPath, now: Micros): void {
    const state = this.#state;
    switch (frame.type) {
      case "ack":
        state.recovery.onAck(space, frame, now);
        break;
      case "crypto":
        if (
          this.#handshake.onCrypto(space.level, frame.offset, frame.data) &&
          space.level === Level.Initial
        ) {
          state.recovery.onRepeatedFlight(now);
        }
        break;
      case "handshake-done":
      case "new-token":
        if (state.isServer) throw protocolViolation(`a client sent a ${frame.type} frame`);
        if (frame.type === "handshake-done") this.#handshake.confirm();
        break;
      case "new-connection-id":
        state.peerIds.onNew(frame);
        state.paths.replaceRetiredIds();
        break;
      case "retire-connection-id":
        state.localIds.onRetire(frame.sequence, state.peer.activeConnectionIdLimit);
        break;
      case "path-challenge":
        if (!state.paths.takeAnswer(now)) break;
        this.#output.respond(path, frame.data, now);
        // The answer must be more than a probe, to undo a forged move (§9.3.3).
        if (path === state.paths.current) space.probes = 1;
        break;
      case "path-response":
        state.paths.onResponse(frame.data, now);
        break;
      case "close":
        throw new PeerClosed(describeClose(frame.code, frame.reason));
      case "padding":
      case "ping":
      case "blocked":
        break;
      default:
        state.streams.onFrame(frame);
    }
  }
}

/** RFC 9000 §12.4. */
function isAllowedInHandshake(frame: QuicFrame): boolean {
  const { type } = frame;
  return type === "ack" || type === "crypto" || type === "ping" || (type === "close" && !frame.byApplication);
}

/** The reason is the peer's own text, so only what is printable is kept. */
function describeClose(code: number, reason: Uint8Array): string {
  const text = toLatin1(reason.subarray(0, MAX_QUOTED_REASON)).replace(/[^ -~]/g, "?");
  return `the peer closed the connection (0x${code.toString(16)}${text && `: ${text}`})`;
}
