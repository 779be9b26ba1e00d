/** RFC 9000 §20.1. */
export const TransportError = {
  None: 0x00,
  Internal: 0x01,
  FlowControl: 0x03,
  StreamLimit: 0x04,
  StreamState: 0x05,
  FinalSize: 0x06,
  FrameEncoding: 0x07,
  TransportParameter: 0x08,
  ConnectionIdLimit: 0x09,
  ProtocolViolation: 0x0a,
  InvalidToken: 0x0b,
  Application: 0x0c,
  CryptoBufferExceeded: 0x0d,
  KeyUpdate: 0x0e,
  AeadLimitReached: 0x0f,
  /** Plus a TLS alert. */
  Crypto: 0x100,
} as const;

/** RFC 8446 §6. */
export const Alert = {
  UnexpectedMessage: 10,
  BadCertificate: 42,
  Internal: 80,
  MissingExtension: 109,
  NoApplicationProtocol: 120,
} as const;

/** Thrown while a packet is processed, it closes that connection with `code`. */
export class QuicError extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    // It is the peer's fault, so our stack would say nothing, and a peer could make us spend time on it.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
    this.code = code;
  }
}

/** Its code is of the protocol above QUIC. */
export class ApplicationError extends QuicError {}

export function protocolViolation(message: string): QuicError {
  return new QuicError(TransportError.ProtocolViolation, message);
}

export function tlsError(alert: number, message: string): QuicError {
  return new QuicError(TransportError.Crypto + alert, message);
}
