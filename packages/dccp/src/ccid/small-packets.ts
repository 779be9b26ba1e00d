/** What TFRC-SP changes at the sender (RFC 4828 §3, RFC 5622 §5). */

import { throughput } from "../tfrc/equation.ts";
import type { BytesPerSecond, Micros } from "../units.ts";
import { HEADER_SIZE } from "./types.ts";

export const MIN_INTERVAL: Micros = 10e3;
export const MAX_PACKETS_PER_SECOND = 1e6 / MIN_INTERVAL;

export function nominalSegmentSize(maxPayload: number): number {
  return maxPayload < 536 ? maxPayload : 1460;
}

/** The share of a packet that is payload. */
export function payloadShare(segmentSize: number): number {
  return segmentSize / (segmentSize + HEADER_SIZE);
}

/** The payload rate of a flow of `segmentSize`-byte packets that takes a full-sized flow's share. */
export function smallPacketThroughput(
  segmentSize: number,
  maxPayload: number,
  rtt: Micros,
  p: number,
): BytesPerSecond {
  return throughput(nominalSegmentSize(maxPayload), rtt, p) * payloadShare(segmentSize);
}

/** The Min Interval. Coarse timers may shorten one gap, but never put four packets in 30 ms. */
export class MinInterval {
  readyAt: Micros = Number.NEGATIVE_INFINITY;
  readonly #slack: Micros;
  #last: Micros = Number.NEGATIVE_INFINITY;
  #secondLast: Micros = Number.NEGATIVE_INFINITY;

  constructor(timerGranularity: Micros) {
    this.#slack = Math.min(timerGranularity, MIN_INTERVAL);
  }

  onSend(now: Micros): void {
    this.readyAt = Math.max(
      now + MIN_INTERVAL - this.#slack,
      this.#last + 2 * MIN_INTERVAL - this.#slack,
      this.#secondLast + 3 * MIN_INTERVAL,
    );
    this.#secondLast = this.#last;
    this.#last = now;
  }
}
