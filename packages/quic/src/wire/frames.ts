import { QuicError, TransportError } from "../errors.ts";
import type { QuicReader } from "./bytes.ts";
import { MAX_ID_SIZE, RESET_TOKEN_SIZE } from "./header.ts";

/** RFC 9000 §19 and RFC 9221 §4. Where low bits vary, this is the lowest of the range. */
export const FrameType = {
  Padding: 0x00,
  Ping: 0x01,
  Ack: 0x02,
  ResetStream: 0x04,
  StopSending: 0x05,
  Crypto: 0x06,
  NewToken: 0x07,
  Stream: 0x08,
  MaxData: 0x10,
  MaxStreamData: 0x11,
  MaxStreams: 0x12,
  DataBlocked: 0x14,
  StreamDataBlocked: 0x15,
  StreamsBlocked: 0x16,
  NewConnectionId: 0x18,
  RetireConnectionId: 0x19,
  PathChallenge: 0x1a,
  PathResponse: 0x1b,
  TransportClose: 0x1c,
  ApplicationClose: 0x1d,
  HandshakeDone: 0x1e,
  Datagram: 0x30,
} as const;

export const StreamBit = { Fin: 1, Length: 2, Offset: 4 } as const;
export const CHALLENGE_SIZE = 8;
export const MAX_STREAM_COUNT: number = 2 ** 60;
const MAX_OFFSET = 2 ** 62;

export interface AckFrame {
  readonly type: "ack";
  /** In the peer's unit. */
  readonly delay: number;
  /** The highest and lowest number of each range, from the highest down. */
  readonly ranges: readonly number[];
}

export interface NewConnectionId {
  readonly type: "new-connection-id";
  readonly sequence: number;
  readonly retirePriorTo: number;
  readonly id: Uint8Array;
  readonly resetToken: Uint8Array;
}

export type StreamFrame =
  | { type: "stream"; stream: number; offset: number; data: Uint8Array; fin: boolean }
  | { type: "reset-stream"; stream: number; code: number; finalSize: number }
  | { type: "stop-sending"; stream: number; code: number }
  | { type: "max-data"; limit: number }
  | { type: "max-stream-data"; stream: number; limit: number }
  | { type: "max-streams"; unidirectional: boolean; limit: number }
  | { type: "stream-data-blocked"; stream: number };

/** `data` and `reason` are views of the packet. */
export type QuicFrame =
  | AckFrame
  | NewConnectionId
  | StreamFrame
  | { type: "padding" | "ping" | "blocked" | "new-token" | "handshake-done" }
  | { type: "crypto"; offset: number; data: Uint8Array }
  | { type: "retire-connection-id"; sequence: number }
  | { type: "path-challenge" | "path-response"; data: Uint8Array }
  | { type: "close"; byApplication: boolean; code: number; reason: Uint8Array }
  | { type: "datagram"; data: Uint8Array };

/** Throws a `QuicError` unless the next frame is whole and well formed. */
export function readFrame(reader: QuicReader): QuicFrame {
  // Every known type takes one byte, and a longer form of it is not allowed (§12.4).
  const frame = readBody(reader.byte(), reader);
  check(!reader.overrun, "is cut short");
  return frame;
}

function readBody(type: number, reader: QuicReader): QuicFrame {
  if (type >> 3 === FrameType.Stream >> 3) {
    const stream = reader.varint();
    const offset = type & StreamBit.Offset ? reader.varint() : 0;
    const data = reader.take(type & StreamBit.Length ? reader.varint() : reader.remaining);
    check(offset + data.length < MAX_OFFSET, "ends beyond any stream");
    return { type: "stream", stream, offset, data, fin: (type & StreamBit.Fin) !== 0 };
  }
  switch (type) {
    case FrameType.Datagram:
      return { type: "datagram", data: reader.take(reader.remaining) };
    case FrameType.Datagram + 1:
      return { type: "datagram", data: reader.take(reader.varint()) };
    case FrameType.Ack:
    case FrameType.Ack + 1:
      return readAck(reader, type !== FrameType.Ack);
    case FrameType.Padding:
      while (reader.offset < reader.end && reader.bytes[reader.offset] === 0) reader.offset++;
      return { type: "padding" };
    case FrameType.Ping:
      return { type: "ping" };
    case FrameType.ResetStream:
      return {
        type: "reset-stream",
        stream: reader.varint(),
        code: reader.varint(),
        finalSize: reader.varint(),
      };
    case FrameType.StopSending:
      return { type: "stop-sending", stream: reader.varint(), code: reader.varint() };
    case FrameType.Crypto:
      return { type: "crypto", offset: reader.varint(), data: reader.take(reader.varint()) };
    case FrameType.NewToken:
      check(reader.take(reader.varint()).length > 0, "has an empty token");
      return { type: "new-token" };
    case FrameType.MaxData:
      return { type: "max-data", limit: reader.varint() };
    case FrameType.MaxStreamData:
      return { type: "max-stream-data", stream: reader.varint(), limit: reader.varint() };
    case FrameType.MaxStreams:
    case FrameType.MaxStreams + 1:
      return { type: "max-streams", unidirectional: (type & 1) === 1, limit: readStreamCount(reader) };
    case FrameType.DataBlocked:
      reader.varint();
      return { type: "blocked" };
    case FrameType.StreamDataBlocked: {
      const stream = reader.varint();
      reader.varint();
      return { type: "stream-data-blocked", stream };
    }
    case FrameType.StreamsBlocked:
    case FrameType.StreamsBlocked + 1:
      readStreamCount(reader);
      return { type: "blocked" };
    case FrameType.NewConnectionId:
      return readNewConnectionId(reader);
    case FrameType.RetireConnectionId:
      return { type: "retire-connection-id", sequence: reader.varint() };
    case FrameType.PathChallenge:
      return { type: "path-challenge", data: reader.take(CHALLENGE_SIZE) };
    case FrameType.PathResponse:
      return { type: "path-response", data: reader.take(CHALLENGE_SIZE) };
    case FrameType.TransportClose:
    case FrameType.ApplicationClose: {
      const byApplication = type === FrameType.ApplicationClose;
      const code = reader.varint();
      if (!byApplication) reader.varint();
      return { type: "close", byApplication, code, reason: reader.take(reader.varint()) };
    }
    case FrameType.HandshakeDone:
      return { type: "handshake-done" };
    default:
      throw new QuicError(TransportError.FrameEncoding, `a frame has the unknown type ${type}`);
  }
}

function readAck(reader: QuicReader, hasEcnCounts: boolean): AckFrame {
  const largest = reader.varint();
  const delay = reader.varint();
  const more = reader.varint();
  let low = largest - reader.varint();
  const ranges = [largest, low];
  for (let count = 0; count < more && !reader.overrun; count++) {
    const high = low - reader.varint() - 2;
    low = high - reader.varint();
    ranges.push(high, low);
  }
  check(low >= 0, "acknowledges a negative packet number");
  if (hasEcnCounts) for (let count = 0; count < 3; count++) reader.varint();
  return { type: "ack", delay, ranges };
}

function readNewConnectionId(reader: QuicReader): NewConnectionId {
  const sequence = reader.varint();
  const retirePriorTo = reader.varint();
  const id = reader.copy(reader.byte());
  check(id.length >= 1 && id.length <= MAX_ID_SIZE, "has a connection ID of a bad length");
  check(retirePriorTo <= sequence, "retires the connection ID that it brings");
  check(Number.isSafeInteger(sequence), "has an absurd sequence number");
  return {
    type: "new-connection-id",
    sequence,
    retirePriorTo,
    id,
    resetToken: reader.copy(RESET_TOKEN_SIZE),
  };
}

function readStreamCount(reader: QuicReader): number {
  const count = reader.varint();
  check(count <= MAX_STREAM_COUNT, "counts too many streams");
  return count;
}

function check(holds: boolean, fault: string): void {
  if (!holds) throw new QuicError(TransportError.FrameEncoding, `a frame ${fault}`);
}
