/**
 * The OpenSSL inside Node, through koffi. Every pointer to it is in this file, and none leaves. Each length that
 * OpenSSL is given is that of a buffer, or is checked here against one; an object that was freed throws.
 */
import koffi from "koffi";
import {
  type Aead,
  type Hash,
  type HeaderCipher,
  Level,
  NONCE_SIZE,
  SAMPLE_SIZE,
  type Suite,
  TAG_SIZE,
  type TlsEvent,
  type TlsHandshake,
} from "../crypto.ts";
import { Alert } from "../errors.ts";
import { Scratch } from "../wire/bytes.ts";

type Pointer = bigint | null;

/** Bytes in the longest packet, and the longest TLS message, that can be handed over. */
const MAX_PACKET = 2048;
const MAX_MESSAGE = 64 * 1024;
const ALPN = Uint8Array.of(2, 0x68, 0x33);

/** Key exchanges, all equally welcome so that none costs a round trip. The defaults have costly ones too. */
const GROUPS = "*X25519MLKEM768:*X25519:P-256:P-384";

/** From OpenSSL's headers. */
const AEAD_GET_TAG = 0x10;
const AEAD_SET_TAG = 0x11;
const PKEY_HKDF = 1036;
const HKDF_EXTRACT_ONLY = 1;
const HKDF_EXPAND_ONLY = 2;
const CTRL_SET_SESS_CACHE_MODE = 44;
const CTRL_SET_TLSEXT_HOSTNAME = 55;
const CTRL_CHAIN_CERT = 89;
const CTRL_SET_GROUPS_LIST = 92;
const CTRL_SET_MIN_PROTO_VERSION = 123;
const TLS_1_3 = 0x304;
const VERIFY_PEER = 1;
const ERROR_WANT_READ = 2;
const TLSEXT_ALERT_FATAL = 2;
const FIRST_QUIC_CALLBACK = 2001n;
const LEVELS: Record<number, Level> = { 2: Level.Handshake, 3: Level.Application };
const SUITES: Record<number, Suite> = { 4865: "aes-128-gcm", 4866: "aes-256-gcm", 4867: "chacha20-poly1305" };

const self = koffi.load(null);
const bind = (prototype: string): ReturnType<typeof self.func> => self.func(prototype);
const c = {
  clearErrors: bind("void ERR_clear_error()"),
  lastError: bind("unsigned long ERR_peek_last_error()"),
  errorReason: bind("const char *ERR_reason_error_string(unsigned long)"),
  cipher: bind("void *EVP_CIPHER_fetch(void *, const char *, const char *)"),
  keyLength: bind("int EVP_CIPHER_get_key_length(void *)"),
  newCipher: bind("void *EVP_CIPHER_CTX_new()"),
  freeCipher: bind("void EVP_CIPHER_CTX_free(void *)"),
  init: bind("int EVP_CipherInit_ex(void *, void *, void *, void *, uintptr_t, int)"),
  update: bind("int EVP_CipherUpdate(void *, uintptr_t, uintptr_t, uintptr_t, int)"),
  final: bind("int EVP_CipherFinal_ex(void *, uintptr_t, uintptr_t)"),
  control: bind("int EVP_CIPHER_CTX_ctrl(void *, int, int, uintptr_t)"),
  sha256: bind("void *EVP_sha256()"),
  sha384: bind("void *EVP_sha384()"),
  newKdf: bind("void *EVP_PKEY_CTX_new_id(int, void *)"),
  kdfInit: bind("int EVP_PKEY_derive_init(void *)"),
  kdfMode: bind("int EVP_PKEY_CTX_set_hkdf_mode(void *, int)"),
  kdfHash: bind("int EVP_PKEY_CTX_set_hkdf_md(void *, void *)"),
  kdfKey: bind("int EVP_PKEY_CTX_set1_hkdf_key(void *, void *, int)"),
  kdfSalt: bind("int EVP_PKEY_CTX_set1_hkdf_salt(void *, void *, int)"),
  kdfInfo: bind("int EVP_PKEY_CTX_add1_hkdf_info(void *, void *, int)"),
  derive: bind("int EVP_PKEY_derive(void *, void *, _Inout_ size_t *)"),
  readCertificate: bind("void *d2i_X509(void *, void **, long)"),
  freeCertificate: bind("void X509_free(void *)"),
  fingerprint: bind("int X509_digest(void *, void *, void *, void *)"),
  readKey: bind("void *d2i_AutoPrivateKey(void *, void **, long)"),
  freeKey: bind("void EVP_PKEY_free(void *)"),
  method: bind("void *TLS_method()"),
  newContext: bind("void *SSL_CTX_new(void *)"),
  freeContext: bind("void SSL_CTX_free(void *)"),
  contextControl: bind("long SSL_CTX_ctrl(void *, int, long, void *)"),
  useCertificate: bind("int SSL_CTX_use_certificate(void *, void *)"),
  useKey: bind("int SSL_CTX_use_PrivateKey(void *, void *)"),
  checkKey: bind("int SSL_CTX_check_private_key(void *)"),
  suites: bind("int SSL_CTX_set_ciphersuites(void *, const char *)"),
  tickets: bind("int SSL_CTX_set_num_tickets(void *, size_t)"),
  offerAlpn: bind("int SSL_CTX_set_alpn_protos(void *, void *, unsigned int)"),
  onAlpn: bind("void SSL_CTX_set_alpn_select_cb(void *, void *, void *)"),
  onKeyLog: bind("void SSL_CTX_set_keylog_callback(void *, void *)"),
  store: bind("void *SSL_CTX_get_cert_store(void *)"),
  trust: bind("int X509_STORE_add_cert(void *, void *)"),
  verify: bind("void SSL_CTX_set_verify(void *, int, void *)"),
  newSsl: bind("void *SSL_new(void *)"),
  freeSsl: bind("void SSL_free(void *)"),
  sslControl: bind("long SSL_ctrl(void *, int, long, const char *)"),
  expectHost: bind("int SSL_set1_host(void *, const char *)"),
  asServer: bind("void SSL_set_accept_state(void *)"),
  asClient: bind("void SSL_set_connect_state(void *)"),
  quicCallbacks: bind("int SSL_set_quic_tls_cbs(void *, void *, void *)"),
  quicParameters: bind("int SSL_set_quic_tls_transport_params(void *, void *, size_t)"),
  handshake: bind("int SSL_do_handshake(void *)"),
  sslError: bind("int SSL_get_error(void *, int)"),
  suite: bind("void *SSL_get_current_cipher(void *)"),
  suiteId: bind("uint16_t SSL_CIPHER_get_protocol_id(void *)"),
  alpn: bind("void SSL_get0_alpn_selected(void *, _Out_ void **, _Out_ unsigned int *)"),
  peerCertificate: bind("void *SSL_get0_peer_certificate(void *)"),
};

/** The error queue is Node's too, so it is left empty. */
function takeError(): string {
  const reason = c.errorReason(c.lastError()) ?? "no reason given";
  c.clearErrors();
  return reason;
}

/** OpenSSL gives a pointer or a positive number when all is well. */
function must<Result extends number | Pointer>(result: Result, doing: string): NonNullable<Result> {
  if (!result || result < 0) throw new Error(`OpenSSL cannot ${doing}: ${takeError()}`);
  return result;
}

function alive(pointer: Pointer): bigint {
  if (!pointer) throw new Error("an OpenSSL object was used after it was freed");
  return pointer;
}

/** Memory that OpenSSL may keep a pointer to. */
function pin(bytes: Uint8Array): bigint {
  const pointer = koffi.alloc("uint8_t", bytes.length);
  koffi.encode(pointer, "uint8_t", bytes, bytes.length);
  return pointer;
}

function copyFrom(pointer: Pointer, length: number | bigint): Uint8Array {
  return pointer && length > 0 ? koffi.decode(pointer, "uint8_t", Number(length)) : new Uint8Array(0);
}

/** Memory for good, at an address that fits in a number: cheaper to pass than a buffer is. */
function area(size: number): { bytes: Uint8Array; address: number } {
  const pointer = koffi.alloc("uint8_t", size);
  if (pointer > Number.MAX_SAFE_INTEGER - size) throw new Error("this system's addresses are too long");
  return { bytes: new Uint8Array(koffi.view(pointer, size)), address: Number(pointer) };
}

const packet = area(MAX_PACKET);
const packetViews = new Scratch(packet.bytes);
const iv = area(SAMPLE_SIZE);
const mask = area(2 * SAMPLE_SIZE);
const zeros = area(SAMPLE_SIZE);
const written = area(8).address;
const message = area(MAX_MESSAGE);

const ciphers = new Map<string, bigint>();

class Cipher {
  protected context: Pointer;

  constructor(name: string, key: Uint8Array) {
    const cipher = ciphers.get(name) ?? must<Pointer>(c.cipher(null, name, null), `find ${name}`);
    ciphers.set(name, cipher);
    if (key.length !== c.keyLength(cipher)) throw new RangeError(`a key for ${name} has ${key.length} bytes`);
    this.context = must<Pointer>(c.newCipher(), "make a cipher");
    must(c.init(this.context, cipher, null, key, 0, 1), "set a key");
  }

  free(): void {
    c.freeCipher(this.context);
    this.context = null;
  }
}

export class OpenSslAead extends Cipher implements Aead {
  seal(nonce: Uint8Array, bytes: Uint8Array, start: number, body: number, end: number): void {
    if (!fits(bytes, start, body, end)) throw new RangeError("a packet does not fit its buffer");
    const tag = this.#run(nonce, bytes, start, body, end, 1);
    must(c.final(this.context, mask.address, written), "encrypt");
    must(c.control(this.context, AEAD_GET_TAG, TAG_SIZE, tag), "encrypt");
    bytes.set(packetViews.first(end - start), start);
  }

  open(nonce: Uint8Array, bytes: Uint8Array, start: number, body: number, end: number): boolean {
    if (!fits(bytes, start, body, end)) return false;
    must(
      c.control(this.context, AEAD_SET_TAG, TAG_SIZE, this.#run(nonce, bytes, start, body, end, 0)),
      "decrypt",
    );
    const authentic = c.final(this.context, mask.address, written) === 1;
    if (authentic) bytes.set(packetViews.first(end - start), start);
    else c.clearErrors();
    return authentic;
  }

  /** Gives the address of the tag. */
  #run(
    nonce: Uint8Array,
    bytes: Uint8Array,
    start: number,
    body: number,
    end: number,
    encrypt: 0 | 1,
  ): number {
    const context = alive(this.context);
    const payload = packet.address + body - start;
    const length = end - TAG_SIZE - body;
    for (let i = 0; i < NONCE_SIZE; i++) iv.bytes[i] = nonce[i] as number;
    packet.bytes.set(end - start === bytes.length ? bytes : bytes.subarray(start, end));
    must(c.init(context, null, null, null, iv.address, encrypt), "set a nonce");
    must(c.update(context, 0, written, packet.address, body - start), "read a header");
    if (length > 0) must(c.update(context, payload, written, payload, length), "read a payload");
    return payload + length;
  }
}

function fits(bytes: Uint8Array, start: number, body: number, end: number): boolean {
  return (
    start >= 0 && start < body && body + TAG_SIZE <= end && end <= bytes.length && end - start <= MAX_PACKET
  );
}

/** RFC 9001 §5.4.3, §5.4.4. */
export class OpenSslHeaderCipher extends Cipher implements HeaderCipher {
  readonly #sampleIsIv: boolean;

  constructor(suite: Suite, key: Uint8Array) {
    super(suite.replace("gcm", "ecb").replace("-poly1305", ""), key);
    this.#sampleIsIv = suite === "chacha20-poly1305";
  }

  mask(bytes: Uint8Array, offset: number): Uint8Array {
    const context = alive(this.context);
    for (let i = 0; i < SAMPLE_SIZE; i++) iv.bytes[i] = bytes[offset + i] as number;
    if (this.#sampleIsIv) must(c.init(context, null, null, null, iv.address, 1), "set a sample");
    const input = this.#sampleIsIv ? zeros : iv;
    must(c.update(context, mask.address, written, input.address, SAMPLE_SIZE), "make a mask");
    return mask.bytes;
  }
}

const kdf = must<Pointer>(c.newKdf(PKEY_HKDF, null), "find HKDF");

/** One step of HKDF: Extract given a salt, or Expand given info. */
export function hkdf(
  hash: Hash,
  key: Uint8Array,
  { salt, info }: { salt?: Uint8Array; info?: Uint8Array },
  length: number,
): Uint8Array {
  // OpenSSL may take an empty buffer for a missing one, so each has a byte to spare.
  const spare = (bytes: Uint8Array): [Uint8Array, number] => [Uint8Array.of(...bytes, 0), bytes.length];
  const output = new Uint8Array(length);
  must(c.kdfInit(kdf), "start HKDF");
  must(
    c.kdfMode(kdf, salt ? HKDF_EXTRACT_ONLY : HKDF_EXPAND_ONLY) && c.kdfHash(kdf, c[hash]()),
    "set up HKDF",
  );
  must(c.kdfKey(kdf, ...spare(key)), "set HKDF's key");
  if (salt) must(c.kdfSalt(kdf, ...spare(salt)), "set HKDF's salt");
  if (info) must(c.kdfInfo(kdf, ...spare(info)), "set HKDF's info");
  must(c.derive(kdf, output, [length]), "derive a key");
  return output;
}

/** The handshake being advanced. OpenSSL calls back only from inside that call, so one serves all. */
let turn: {
  events: TlsEvent[];
  unread: number;
  level: Level;
  alert: number;
  keyLog?: (line: string) => void;
};

function callback(parameters: string, work: (...values: never[]) => unknown, success = 1): bigint {
  const run = (...values: never[]): unknown => work(...values) ?? success;
  return koffi.register(run, koffi.pointer(koffi.proto("int", parameters.split(", "))));
}

/** In the order of SSL_set_quic_tls_cbs(3). */
const QUIC_CALLBACKS = [
  callback(
    "void *, void *, size_t, void *, void *",
    (_: Pointer, data: Pointer, size: number, sent: bigint) => {
      turn.events.push({ type: "send", level: turn.level, bytes: copyFrom(data, size) });
      koffi.encode(sent, "size_t", size);
    },
  ),
  callback("void *, void *, void *, void *", (_: Pointer, data: bigint, size: bigint) => {
    koffi.encode(data, "uintptr_t", message.address);
    koffi.encode(size, "size_t", turn.unread);
    turn.unread = 0;
  }),
  callback("void *, size_t, void *", () => {}),
  callback(
    "void *, uint32_t, int, void *, size_t, void *",
    (ssl: Pointer, protection: number, writes: number, secret: Pointer, size: number) => {
      const level = LEVELS[protection];
      const suite = c.suite(ssl) && SUITES[c.suiteId(c.suite(ssl))];
      if (level === undefined || !suite) return 0;
      if (writes) turn.level = level;
      turn.events.push({
        type: "secret",
        level,
        use: writes ? "write" : "read",
        suite,
        secret: copyFrom(secret, size),
      });
      return 1;
    },
  ),
  callback("void *, void *, size_t, void *", (_: Pointer, data: Pointer, size: number) => {
    turn.events.push({ type: "parameters", bytes: copyFrom(data, size) });
  }),
  callback("void *, uint8_t, void *", (_: Pointer, alert: number) => {
    turn.alert = alert;
  }),
];
/** An OSSL_DISPATCH table on a 64-bit, little-endian machine. */
const dispatch = pin(
  new Uint8Array(
    BigUint64Array.of(...QUIC_CALLBACKS.flatMap((run, i) => [FIRST_QUIC_CALLBACK + BigInt(i), run]), 0n, 0n)
      .buffer,
  ),
);
const ownAlpn = pin(ALPN.subarray(1));
const selectAlpn = callback(
  "void *, void *, void *, void *, unsigned int, void *",
  (_: Pointer, chosen: bigint, chosenSize: bigint, list: Pointer, size: number) => {
    const offered = copyFrom(list, size);
    for (let at = 0; at < offered.length; at += 1 + (offered[at] as number)) {
      if (!ALPN.every((byte, i) => offered[at + i] === byte)) continue;
      koffi.encode(chosen, "void *", ownAlpn);
      koffi.encode(chosenSize, "uint8_t", ALPN.length - 1);
      return 0;
    }
    return TLSEXT_ALERT_FATAL;
  },
);
const logKey = callback("void *, const char *", (_: Pointer, line: string) => void turn.keyLog?.(line));

/** Parses DER, lends the result to `use`, and frees it. */
function withParsed(der: Uint8Array, kind: "Certificate" | "Key", use: (parsed: bigint) => number): void {
  const source = pin(der);
  const parsed: Pointer = c[`read${kind}`](null, [source], der.length);
  koffi.encode(source, "uint8_t", new Uint8Array(der.length), der.length);
  koffi.free(source);
  const result = parsed && use(parsed);
  c[`free${kind}`](parsed);
  must(result, `use a ${kind.toLowerCase()}`);
}

export interface TlsSettings {
  /** A server's certificates, its own first, and its key; all in DER. */
  readonly identity?: { readonly chain: readonly Uint8Array[]; readonly key: Uint8Array };
  /** A client's authorities, in DER. Without them it must check `Server.accepts`. */
  readonly authorities?: readonly Uint8Array[];
  /** TLS's names for the cipher suites, with colons. Default: all three. */
  readonly suites?: string;
  readonly keyLog?: (line: string) => void;
}

/** Whom a client expects. */
export interface ExpectedServer {
  readonly host: string;
  readonly isName: boolean;
  /** Given the SHA-256 of its certificate. */
  accepts(fingerprint: Uint8Array): boolean;
}

export class TlsContext {
  readonly #keyLog: TlsSettings["keyLog"];
  #context: Pointer = must<Pointer>(c.newContext(c.method()), "make a TLS context");

  constructor({ identity, authorities, suites, keyLog }: TlsSettings) {
    const context = this.#context;
    this.#keyLog = keyLog;
    try {
      must(c.contextControl(context, CTRL_SET_MIN_PROTO_VERSION, TLS_1_3, null), "require TLS 1.3");
      must(c.tickets(context, 0) && Number(c.offerAlpn(context, ALPN, ALPN.length) === 0), "set up TLS");
      must(
        c.contextControl(context, CTRL_SET_GROUPS_LIST, 0, Buffer.from(`${GROUPS}\0`)),
        "choose key exchanges",
      );
      if (suites) must(c.suites(context, suites), "choose cipher suites");
      c.contextControl(context, CTRL_SET_SESS_CACHE_MODE, 0, null);
      c.onAlpn(context, selectAlpn, null);
      if (keyLog) c.onKeyLog(context, logKey);
      if (authorities) c.verify(context, VERIFY_PEER, null);
      for (const der of authorities ?? [])
        withParsed(der, "Certificate", (one) => c.trust(c.store(context), one));
      if (!identity) return;
      for (const [index, der] of identity.chain.entries()) {
        withParsed(der, "Certificate", (one) =>
          index === 0 ? c.useCertificate(context, one) : c.contextControl(context, CTRL_CHAIN_CERT, 1, one),
        );
      }
      withParsed(identity.key, "Key", (key) => c.useKey(context, key) && c.checkKey(context));
    } catch (error) {
      this.free();
      throw error;
    }
  }

  /** As a client, given `server`. It may outlive this context. */
  begin(parameters: Uint8Array, server?: ExpectedServer): TlsHandshake {
    return new OpenSslHandshake(alive(this.#context), parameters, server, this.#keyLog);
  }

  free(): void {
    c.freeContext(this.#context);
    this.#context = null;
  }
}

class OpenSslHandshake implements TlsHandshake {
  readonly #server: ExpectedServer | undefined;
  readonly #keyLog: TlsSettings["keyLog"];
  readonly #parameters: bigint;
  #ssl: Pointer;
  #level: Level = Level.Initial;

  constructor(
    context: bigint,
    parameters: Uint8Array,
    server: ExpectedServer | undefined,
    keyLog: TlsSettings["keyLog"],
  ) {
    const ssl = must<Pointer>(c.newSsl(context), "begin a handshake");
    this.#ssl = ssl;
    this.#server = server;
    this.#keyLog = keyLog;
    this.#parameters = pin(parameters);
    try {
      c[server ? "asClient" : "asServer"](ssl);
      must(c.quicCallbacks(ssl, dispatch, null), "run TLS for QUIC");
      must(c.quicParameters(ssl, this.#parameters, parameters.length), "set transport parameters");
      if (server) must(c.expectHost(ssl, server.host), "expect that host");
      if (server?.isName) must(c.sslControl(ssl, CTRL_SET_TLSEXT_HOSTNAME, 0, server.host), "name that host");
    } catch (error) {
      this.free();
      throw error;
    }
  }

  advance(input: Uint8Array = new Uint8Array(0)): TlsEvent[] {
    const ssl = alive(this.#ssl);
    message.bytes.set(input);
    turn = {
      events: [],
      unread: input.length,
      level: this.#level,
      alert: Alert.Internal,
      keyLog: this.#keyLog,
    };
    c.clearErrors();
    const result = c.handshake(ssl);
    const { events, alert, level, unread } = turn;
    this.#level = level;
    if (unread > 0 || (result !== 1 && c.sslError(ssl, result) !== ERROR_WANT_READ)) {
      return [{ type: "failed", alert, cause: `TLS failed: ${takeError()}` }];
    }
    // Nothing more is sent, at either end, to a peer that fails these.
    const failure = level === Level.Application ? this.#checkPeer(ssl) : undefined;
    return failure ? [failure] : result === 1 ? [...events, { type: "done" }] : events;
  }

  free(): void {
    if (!this.#ssl) return;
    c.freeSsl(this.#ssl);
    koffi.free(this.#parameters);
    this.#ssl = null;
  }

  #checkPeer(ssl: bigint): TlsEvent | undefined {
    const size = [0];
    c.alpn(ssl, [null], size);
    if (!size[0])
      return { type: "failed", alert: Alert.NoApplicationProtocol, cause: "HTTP/3 was not agreed" };
    if (!this.#server) return undefined;
    const certificate: Pointer = c.peerCertificate(ssl);
    const fingerprint = new Uint8Array(32);
    const isKnown = certificate && c.fingerprint(certificate, c.sha256(), fingerprint, null) === 1;
    if (isKnown && this.#server.accepts(fingerprint)) return undefined;
    return { type: "failed", alert: Alert.BadCertificate, cause: "the certificate is not the one expected" };
  }
}
