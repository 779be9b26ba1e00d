import type { Micros } from "@weir/dccp";
import { DATAGRAM_SIZE } from "../wire/header.ts";

/** What one connection may hold. The manual's table of bounds follows this file. */

/** Bytes that the peer may send ahead of a gap, on one stream and on all together. */
export const RECEIVE_WINDOW: number = 64 * 1024;
/** Streams that the peer may open in a connection's whole life. RFC 9114 §6.1 asks for 100 requests. */
export const MAX_BIDIRECTIONAL_STREAMS = 100;
export const MAX_UNIDIRECTIONAL_STREAMS = 16;
/** Bytes in a TLS message, and bytes of CRYPTO frames ahead of a gap. A server's holds its certificates. */
export const MAX_TLS_MESSAGE = { fromClient: 8 * 1024, fromServer: 64 * 1024 };
/** Gaps in a stream, or in the peer's connection IDs. Chromium sends its ClientHello in some twenty shuffled pieces. */
export const MAX_GAPS = 128;
/** Ranges of packet numbers remembered. Older packets are taken for duplicates. */
export const MAX_ACK_RANGES = 32;
/** ACK frames heeded in one packet, each of which costs a walk over those in flight. */
export const MAX_ACKS_PER_PACKET = 2;
/** Packets that await a verdict. Beyond it the oldest is lost. A power of two. */
export const MAX_TRACKED_PACKETS = 4096;
/** Frames that wait to be sent or sent again, stream data aside. */
export const MAX_QUEUED_FRAMES = 256;
/** Packets that came before their keys. */
export const MAX_EARLY_PACKETS = 8;
/** Connection IDs in use, at each end. */
export const MAX_CONNECTION_IDS = 4;
/** PATH_CHALLENGE frames answered in a probe timeout, which is taken to be no shorter than `period`. */
export const MAX_ANSWERS: { count: number; period: Micros } = { count: 4, period: 100_000 };
/** Bytes of stream and handshake data in flight: RFC 9002's initial window, which here never grows. */
export const MAX_STREAM_FLIGHT: number = 10 * DATAGRAM_SIZE;

/** Our max_ack_delay. A server's is a frame's time at 25 fps, so that it can answer a viewer's reports with the next picture. */
export const MAX_ACK_DELAY: Record<"client" | "server", Micros> = { client: 25_000, server: 42_000 };
export const IDLE_TIMEOUT: Micros = 30_000_000;
/** Datagrams stop after this long, and three probe timeouts, with no packet acknowledged. */
export const CIRCUIT_BREAKER: Micros = 3_000_000;
