export type { SocketAddress, Transmit } from "./connection/types.ts";
export type { Aead, Crypto, HeaderCipher, Tls, TlsEvent } from "./crypto.ts";
export { Listener, type ListenerOptions } from "./endpoint/listener.ts";
export { WebTransportClient } from "./http3/client.ts";
export type { QuicCarrier } from "./http3/quic-carrier.ts";
export type { Router, SessionRequest } from "./http3/server.ts";
