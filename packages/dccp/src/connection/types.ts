import type { Ccid, PathWitness } from "../ccid/types.ts";
import type { QuickStartApprover } from "../quick-start/option.ts";
import type { BytesPerSecond, Micros, Random } from "../units.ts";
import type { QuickStartPhase } from "./quick-start-requester.ts";

export type ConnectionState =
  "request" | "respond" | "partopen" | "open" | "closereq" | "closing" | "timewait" | "closed";

export type DropReason = "buffer-full" | "not-listening" | "corrupt";

export interface QuickStartOptions {
  /** Asked for at connection start, on the Request or the Response. */
  rate?: BytesPerSecond | undefined;
  /** Judges our own requests as they leave. Without it they leave unchanged. */
  egress?: QuickStartApprover | undefined;
  /** Judges the peer's requests. Without it they are approved as they came. */
  ingress?: QuickStartApprover | undefined;
  /**
   * How long a grant may wait for its first data packet before the round trip of Quick-Start Mode
   * starts to run. Default: 0, as in RFC 5634 §3.2.3, where it runs from the Response.
   */
  maxWait?: Micros | undefined;
  /**
   * A DCCP-Request that is sent again asks again. Default: false, as RFC 5634 §2.8 advises in case a
   * middlebox dropped the first for its option.
   */
  repeat?: boolean | undefined;
}

export interface ConnectionHandler {
  /** Data may now be sent. */
  onOpen?(now: Micros): void;
  /** `payload` is a view of the datagram that was decoded. */
  onData(payload: Uint8Array, now: Micros): void;
  /** Called once: closed, reset or timed out. Poll once more, for the final Reset. */
  onClose?(reason: string, now: Micros): void;
  /** An opaque note of up to 253 bytes for each pure Ack sent in OPEN (experimental option 121). */
  writeNote?(now: Micros): Uint8Array | undefined;
  /** Called after the congestion feedback of the note's packet was processed. */
  onNote?(note: Uint8Array, now: Micros): void;
}

export interface ConnectionOptions {
  localPort: number;
  remotePort: number;
  serviceCode: number;
  /** Congestion control for the data we send. */
  sendCcid: Ccid;
  /** What the peer may use for the data it sends. Default: any. */
  receiveCcids?: readonly Ccid[] | undefined;
  /** The carrier's datagram limit, in bytes: 576 or more. */
  maxPacketSize: number;
  random: Random;
  handler: ConnectionHandler;
  /** Memory for outgoing packets. It need not be zeroed. */
  allocate?: ((size: number) => Uint8Array) | undefined;
  /** The least RTT that congestion control and timers use; set it at both ends. Default: 0, as in the RFCs. */
  rttFloor?: Micros | undefined;
  /** How late the caller's timers may fire: t_gran of RFC 5348 §8.3. Default: 0. */
  timerGranularity?: Micros | undefined;
  /** Retransmission of Request, and of the Ack in PARTOPEN. Default: those of RFC 4340 §8.1. */
  handshakeTimeout?: { initial: Micros; max: Micros; giveUp: Micros } | undefined;
  quickStart?: QuickStartOptions | undefined;
  /** Ask a TFRC peer for its RTT estimate (RFC 6323), or else use its window counter. Default: true. */
  sendRttEstimate?: boolean | undefined;
  /** Compute p from Loss Intervals too, and overrule a report that is too good. Default: true. */
  verifyReceiver?: boolean | undefined;
  /** Read at each feedback packet, as floors under what it reports. Default: none. */
  witness?: PathWitness | undefined;
  /** A fixed Sequence Window for our packets. Default: it grows with the packets in flight. */
  sequenceWindow?: number | undefined;
  /** Sent by a server on its Response, for the client to echo (RFC 4340 §8.1.4). */
  initCookie?: Uint8Array | undefined;
  /** Default: random. */
  initialSequence?: number | undefined;
}

export interface SendStats {
  ccid: Ccid;
  allowedRate: BytesPerSecond;
  rtt: Micros | undefined;
  lossEventRate: number;
  /** As the receiver reported it. */
  receiveRate: BytesPerSecond;
  /** Data packets, and their payload. */
  packets: number;
  bytes: number;
  quickStart: { phase: QuickStartPhase; approvedRate: BytesPerSecond };
  /** Feedback packets whose loss report was overruled as too good. */
  suspectReports: number;
  /** Packets on which the peer said Slow Receiver. */
  slowReports: number;
  /** Packets that the peer reported in Data Dropped options. */
  dropped: number;
}

export interface ReceiveStats {
  ccid: Ccid;
  lossEventRate: number;
  receiveRate: BytesPerSecond;
  rtt: Micros | undefined;
  /** Data packets, and their payload. */
  packets: number;
  bytes: number;
  lost: number;
}

export interface ConnectionStats {
  send: SendStats;
  receive: ReceiveStats;
}
