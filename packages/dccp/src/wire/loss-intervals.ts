/** The Loss Intervals (RFC 4342 §8.6) and Dropped Packets (RFC 5622 §8.7) options. */
import { readUint } from "./integers.ts";
import { OptionType, type OptionWriter } from "./options.ts";

export const MAX_SKIP_LENGTH = 3;
const INTERVAL_SIZE = 9;
const DROP_COUNT_SIZE = 3;
const MAX_24_BITS = 0xffffff;
const MAX_23_BITS = 0x7fffff;

export interface LossInterval {
  /** The first packet of the lossy part. */
  start: number;
  lossLength: number;
  losslessLength: number;
  dataLength: number;
  dropCount: number;
}

export function isLossIntervals(data: Uint8Array): boolean {
  return data.length > 1 && data.length % INTERVAL_SIZE === 1 && (data[0] as number) <= MAX_SKIP_LENGTH;
}

/** Newest first. The ECN Nonce Echo is passed over, since RFC 8311 withdrew the nonce. */
export function decodeLossIntervals(data: Uint8Array, dropCounts: Uint8Array, ack: number): LossInterval[] {
  const intervals: LossInterval[] = [];
  let start = ack - (data[0] as number) + 1;
  for (let offset = 1; offset < data.length; offset += INTERVAL_SIZE) {
    const losslessLength = readUint(data, offset, 3);
    const lossLength = readUint(data, offset + 3, 3) & MAX_23_BITS;
    const dropsAt = intervals.length * DROP_COUNT_SIZE;
    const drops =
      dropsAt + DROP_COUNT_SIZE <= dropCounts.length ? readUint(dropCounts, dropsAt, 3) : lossLength;
    start -= losslessLength + lossLength;
    const dataLength = readUint(data, offset + 6, 3);
    intervals.push({ start, lossLength, losslessLength, dataLength, dropCount: Math.min(drops, lossLength) });
  }
  return intervals;
}

export function lossIntervalsSize(count: number, withDropCounts: boolean): number {
  return 3 + count * INTERVAL_SIZE + (withDropCounts ? 2 + count * DROP_COUNT_SIZE : 0);
}

export function writeLossIntervals(writer: OptionWriter, skip: number, intervals: LossInterval[]): void {
  if (!writer.open(OptionType.LossIntervals, 1 + intervals.length * INTERVAL_SIZE)) return;
  writer.append(1, skip);
  for (const interval of intervals) {
    writer.append(3, Math.min(interval.losslessLength, MAX_24_BITS));
    writer.append(3, Math.min(interval.lossLength, MAX_23_BITS));
    writer.append(3, Math.min(interval.dataLength, MAX_24_BITS));
  }
}

export function writeDroppedPackets(writer: OptionWriter, intervals: LossInterval[]): void {
  if (!writer.open(OptionType.DroppedPackets, intervals.length * DROP_COUNT_SIZE)) return;
  for (const interval of intervals) writer.append(DROP_COUNT_SIZE, Math.min(interval.dropCount, MAX_23_BITS));
}
