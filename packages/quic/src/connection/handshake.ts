import { Level, type TlsEvent, type TlsHandshake } from "../crypto.ts";
import { Alert, protocolViolation, tlsError } from "../errors.ts";
import { Secret } from "../protection/keys.ts";
import { Opener, Sealer } from "../protection/protection.ts";
import { isIntactRetry } from "../protection/retry.ts";
import { encode, QuicReader, sameBytes } from "../wire/bytes.ts";
import { FrameType } from "../wire/frames.ts";
import { ID_SIZE, type LongHeader, MAX_SENT } from "../wire/header.ts";
import { badParameter, DEFAULT_PARAMETERS, decodeParameters, encodeParameters } from "../wire/parameters.ts";
import * as limits from "./limits.ts";
import { Reassembly } from "./reassembly.ts";
import type { State } from "./state.ts";
import { TlsMessages } from "./tls-messages.ts";

/** Bytes: what IPv6's least MTU leaves. Clients send more without probing, and that vanishes in some tunnels. */
const MAX_UDP_PAYLOAD_FROM_CLIENT = 1232;
/** Bytes. It leaves room in an Initial packet for an ACK and handshake data. */
const MAX_TOKEN = 512;
const NEW_SESSION_TICKET = 4;

const OWN_PARAMETERS = {
  maxIdleTimeout: limits.IDLE_TIMEOUT / 1000,
  maxData: limits.RECEIVE_WINDOW,
  maxStreamDataBidiLocal: limits.RECEIVE_WINDOW,
  maxStreamDataBidiRemote: limits.RECEIVE_WINDOW,
  maxStreamDataUni: limits.RECEIVE_WINDOW,
  maxStreamsBidi: limits.MAX_BIDIRECTIONAL_STREAMS,
  maxStreamsUni: limits.MAX_UNIDIRECTIONAL_STREAMS,
  activeConnectionIdLimit: limits.MAX_CONNECTION_IDS,
  // Any that fits in a packet (RFC 9221 §3).
  maxDatagramFrameSize: 65_535,
};

/** Carries TLS in CRYPTO frames, and installs what it yields (RFC 9001 §4; RFC 9000 §7). */
export class Handshake {
  /** The connection ID that the peer gave in its first Initial packet. */
  peerSource: Uint8Array | undefined;
  readonly #state: State;
  readonly #received = [new Reassembly(), new Reassembly(), new Reassembly()] as const;
  readonly #sent: [number, number, number] = [0, 0, 0];
  /** The connection ID that the client first wrote to. */
  readonly #original: Uint8Array;
  #retrySource: Uint8Array | undefined;
  #tls: TlsHandshake | undefined;
  #readLevel: Level = Level.Initial;
  readonly #messages: TlsMessages;
  #ended = false;

  constructor(state: State) {
    const { opening } = state.options;
    this.#state = state;
    this.#messages = new TlsMessages(limits.MAX_TLS_MESSAGE[state.isServer ? "fromClient" : "fromServer"]);
    this.#original = opening?.original ?? opening?.destination ?? state.crypto.randomBytes(ID_SIZE);
    if (opening?.original) this.#retrySource = opening.destination;
    this.peerSource = opening?.source;
    state.peerIds.first.id = opening?.source ?? this.#original;
    this.#installInitialKeys(opening?.destination ?? this.#original);
  }

  /** For a client. */
  start(): void {
    this.#advance(undefined);
  }

  /** Whether a client has had an Initial or a Retry packet, after which it heeds no Retry or Version Negotiation. */
  get isAnswered(): boolean {
    return this.peerSource !== undefined || this.#retrySource !== undefined;
  }

  /** RFC 9000 §17.2.5.2. */
  onRetry({ source, token }: LongHeader, packet: Uint8Array): void {
    const state = this.#state;
    if (this.isAnswered || token.length === 0 || token.length > MAX_TOKEN) return;
    if (sameBytes(source, this.#original) || !isIntactRetry(state.crypto, this.#original, packet)) return;
    this.#retrySource = state.peerIds.first.id = new Uint8Array(source);
    state.token = new Uint8Array(token);
    const initial = state.spaces[Level.Initial];
    initial.freeKeys();
    this.#installInitialKeys(source);
    state.recovery.resend(initial, Infinity);
    state.recovery.forget(initial);
  }

  /** Gives whether the frame told nothing new. */
  onCrypto(level: Level, offset: number, data: Uint8Array): boolean {
    const received = this.#received[level];
    const ahead = offset + data.length - received.delivered;
    if (ahead <= 0) return true;
    if (level !== this.#readLevel) throw protocolViolation("handshake data came at the wrong level");
    this.#messages.checkSize(ahead);
    for (const reader = new QuicReader(received.add(offset, data)); reader.remaining > 0; ) {
      const message = this.#messages.read(reader);
      if (message) this.#onMessage(message);
      if (level !== this.#readLevel && (reader.remaining > 0 || received.hasGap)) {
        throw protocolViolation("handshake data was left over at a change of keys");
      }
    }
    return false;
  }

  /** RFC 9001 §4.1.2. */
  confirm(): void {
    const state = this.#state;
    if (state.confirmed) return;
    state.confirmed = true;
    state.discard(Level.Handshake);
    if (state.isServer) state.localIds.supply(state.peer.activeConnectionIdLimit);
  }

  free(): void {
    this.#tls?.free();
    this.#tls = undefined;
    this.#ended = true;
  }

  #onMessage(message: Uint8Array): void {
    if (!this.#ended) this.#advance(message);
    // Sessions are never resumed, and QUIC has its own key update (RFC 9001 §6).
    else if (this.#state.isServer || message[0] !== NEW_SESSION_TICKET) {
      throw tlsError(Alert.UnexpectedMessage, "a TLS message came after the handshake");
    }
  }

  #advance(message: Uint8Array | undefined): void {
    // Not before a whole ClientHello, so that one which is never finished costs little.
    this.#tls ??= this.#state.options.tls(this.#parameters());
    for (const event of this.#tls.advance(message)) this.#onEvent(event);
  }

  #onEvent(event: TlsEvent): void {
    const state = this.#state;
    switch (event.type) {
      case "send": {
        const { level, bytes } = event;
        state.spaces[level].outbox.add({
          origin: undefined,
          offset: this.#sent[level],
          data: bytes,
          fin: false,
        });
        this.#sent[level] += bytes.length;
        break;
      }
      case "secret":
        this.#install(event.level, event.use, new Secret(state.crypto, event.suite, event.secret));
        break;
      case "parameters":
        this.#onParameters(event.bytes);
        break;
      case "failed":
        throw tlsError(event.alert, event.cause);
      case "done":
        this.free();
        state.complete = true;
        if (!state.isServer) break;
        state.application.outbox.add(encode(FrameType.HandshakeDone));
        this.confirm();
    }
  }

  #install(level: Level, use: "read" | "write", secret: Secret): void {
    const { spaces, options, peer, handler } = this.#state;
    const space = spaces[level];
    const isApplication = level === Level.Application;
    if (isApplication && peer === DEFAULT_PARAMETERS) {
      throw tlsError(Alert.MissingExtension, "the peer sent no transport parameters");
    }
    if (use === "write") {
      space.sealer ??= new Sealer(secret, options.aeadLimits);
      if (isApplication) handler.onWritable();
      return;
    }
    this.#readLevel = level;
    space.opener ??= new Opener(secret, isApplication, options.aeadLimits);
  }

  #installInitialKeys(destination: Uint8Array): void {
    const { crypto, isServer, spaces } = this.#state;
    const initial = spaces[Level.Initial];
    initial.sealer = new Sealer(Secret.initial(crypto, destination, isServer ? "server" : "client"));
    initial.opener = new Opener(Secret.initial(crypto, destination, isServer ? "client" : "server"), false);
  }

  #parameters(): Uint8Array {
    const { id, resetToken } = this.#state.localIds.first;
    const ofServer = { originalDestinationId: this.#original, retrySourceId: this.#retrySource, resetToken };
    return encodeParameters({
      ...OWN_PARAMETERS,
      maxAckDelay: limits.MAX_ACK_DELAY[this.#state.isServer ? "server" : "client"] / 1000,
      maxUdpPayloadSize: this.#state.isServer ? MAX_UDP_PAYLOAD_FROM_CLIENT : MAX_SENT,
      initialSourceId: id,
      ...(this.#state.isServer && ofServer),
    });
  }

  /** They vouch for the connection IDs in the unprotected packets (RFC 9000 §7.3). */
  #onParameters(bytes: Uint8Array): void {
    const state = this.#state;
    const peer = decodeParameters(bytes, !state.isServer);
    const ofServer = { originalDestinationId: this.#original, retrySourceId: this.#retrySource };
    const expected = { initialSourceId: this.peerSource, ...(!state.isServer && ofServer) };
    for (const [name, id] of Object.entries(expected)) {
      if (!sameBytes(peer[name as keyof typeof expected], id)) throw badParameter(name, "does not match");
    }
    state.peer = peer;
    state.peerIds.first.resetToken = peer.resetToken;
    state.streams.onPeerParameters();
  }
}
