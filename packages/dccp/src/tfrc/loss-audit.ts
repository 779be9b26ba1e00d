/** The sender-based variant (RFC 5348 §7, RFC 4342 §9.2): p from the receiver's Loss Intervals. */
import type { LossInterval } from "../wire/loss-intervals.ts";
import {
  generalDiscount,
  lossEventRateOf,
  REPORTED_INTERVALS,
  type WeightedInterval,
} from "./average-interval.ts";

/** The receiver discounts from a longer history than it reports, so the two results differ a little. */
const TOLERANCE = 2;

/** A loss shows only once a few more packets have come, and they count in the receive rate too. */
const DETECTION_PACKETS = 8;

/**
 * The first interval is synthetic (RFC 5348 §6.3.1): the length at which the equation gives the best
 * receive rate so far. For n packets a round trip, that is less than n².
 */
function longestFirstInterval(span: number): number {
  return (span + DETECTION_PACKETS) ** 2;
}

/**
 * `firstData` is the connection's first data packet. `isShort` says whether the packets from `start` to
 * before `next` left within two round trips.
 */
export function lossEventRateFrom(
  intervals: readonly LossInterval[],
  firstData: number,
  isShort?: (start: number, next: number) => boolean,
): number {
  const history: WeightedInterval[] = [];
  for (let i = Math.min(intervals.length, REPORTED_INTERVALS) - 1; i >= 0; i--) {
    const { start, lossLength, losslessLength, dataLength, dropCount } = intervals[i] as LossInterval;
    const span = lossLength + losslessLength;
    // Only the connection's first interval, which is synthetic, may be longer than its packets.
    const isFirst = lossLength === 0 && i === intervals.length - 1 && start <= firstData;
    const packets = Math.max(1, Math.min(dataLength, isFirst ? longestFirstInterval(span) : span));
    const divisor = i > 0 && dropCount > 1 && isShort?.(start, start + span) ? dropCount : 1;
    const discount = generalDiscount(history);
    for (const older of history.slice(1)) older.discount *= discount;
    history.unshift({ length: packets / divisor, discount: 1 });
  }
  const only = history.length === 1 && intervals[0]?.lossLength ? history[0] : undefined;
  return only ? 1 / only.length : lossEventRateOf(history, true);
}

/** The Loss Event Rate option rounds the average interval up, hence the extra packet. */
export function isTooGood(reported: number, computed: number): boolean {
  return computed > 0 && 1 / reported > TOLERANCE / computed + 1;
}
