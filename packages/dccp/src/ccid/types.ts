import type { QuickStartPeriod } from "../quick-start/period.ts";
import type { BytesPerSecond, Micros } from "../units.ts";
import type { OptionWriter } from "../wire/options.ts";
import type { ReceivedOptions } from "../wire/received-options.ts";
import type { SentLog, SentPacket } from "./sent-log.ts";

export type Ccid = 2 | 3 | 4;

/** IPv4 and a DCCP-Data header with 48-bit sequence numbers (RFC 5622 §5). */
export const HEADER_SIZE = 36;
/** RFC 4340 §3.4. */
export const DEFAULT_RTT: Micros = 200e3;

/** RFC 3390, in bytes. */
export function initialWindow(segmentSize: number): number {
  return Math.min(4 * segmentSize, Math.max(2 * segmentSize, 4380));
}

/** What the layer below has seen for itself. A receiver that claims a better path is not believed. */
export interface PathWitness {
  /** No more than the present round trip; 0 if unknown. */
  readonly rtt: Micros;
  /** No more than the loss event rate of this connection's data; 0 if unknown. */
  readonly lossEventRate: number;
}

/** The negotiated features that congestion control reads or sets. */
export interface CcidFeatures {
  readonly peerAckRatio: number;
  readonly receivesNdpCount: boolean;
  readonly receivesRttEstimate: boolean;
  setAckRatio(ratio: number): void;
}

/** What congestion control knows of its connection. */
export interface Path {
  readonly rttFloor: Micros;
  readonly timerGranularity: Micros;
  readonly sent: SentLog;
  readonly witness: PathWitness;
  maxPayload: number;
  /** How many TCP flows a TFRC sender counts as. */
  weight: number;
}

/** Packets newly reported in Data Dropped: for a full buffer, or for a reason that counts as a mark. */
export interface Drops {
  buffer: number;
  marked: number;
}

/** The HC-Sender. Packets are named by index, and rates count payload unless they say otherwise. */
export interface CcidSender {
  /** When the next data packet may leave. */
  readonly readyAt: Micros;
  readonly timerAt: Micros;
  readonly allowedRate: BytesPerSecond;
  readonly rtt: Micros | undefined;
  readonly segmentSize: number;
  readonly lossEventRate: number;
  readonly receiveRate: BytesPerSecond;
  readonly congestionEvents: number;
  readonly suspectReports: number;
  /** Present during Quick-Start Mode and the Validation Phase. */
  readonly quickStart: QuickStartPeriod | undefined;
  /** The most that Quick-Start may ask for, headers included. */
  readonly quickStartCeiling: BytesPerSecond;

  /** `ofData` is false for a sample taken before any data was acknowledged. */
  onRttSample(sample: Micros, ofData: boolean, now: Micros): void;
  onSend(packet: SentPacket, size: number, now: Micros): void;
  /** Any valid packet from the peer. `ack` is negative if it acknowledges nothing. */
  onPacket(index: number, ack: number, options: ReceivedOptions, now: Micros): void;
  /** Slow Receiver, or Data Dropped. */
  onReceiverStrain(drops: Drops, now: Micros): void;
  onDrained(): void;
  onTimer(now: Micros): void;
  /** `rate` includes headers. It has no effect unless it is more than is allowed already. */
  onQuickStartApproved(rate: BytesPerSecond, maxWait: Micros, now: Micros): void;
  onPathChange(now: Micros): void;
}

/** A valid packet from the peer, never a duplicate. */
export interface Arrival {
  index: number;
  /** Payload bytes, or undefined for a non-data packet. */
  size: number | undefined;
  ccval: number;
  options: ReceivedOptions;
}

/** The newest packet that came before the present one. A receiver's history starts just after it. */
export interface LastArrival {
  index: number;
  time: Micros;
}

/** The HC-Receiver. */
export interface CcidReceiver {
  /** When feedback must leave. */
  readonly dueAt: Micros;
  /** How much longer it can wait for a data packet to ride on. */
  readonly patience: Micros;
  readonly rtt: Micros | undefined;
  readonly lossEventRate: number;
  readonly receiveRate: BytesPerSecond;
  readonly lost: number;

  onPacket(arrival: Arrival, now: Micros): void;
  /** Whether a data packet that leaves now should carry feedback. */
  wantsRide(now: Micros): boolean;
  /** Writes all of the feedback for a packet that acknowledges `ack`, or none if it does not fit. */
  writeFeedback(writer: OptionWriter, ack: number, now: Micros): boolean;
}
