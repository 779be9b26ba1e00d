import type { Micros } from "@weir/dccp";
import { readUint, writeUint } from "./integers.ts";

export const VIDEO_HEADER_SIZE = 19;
export const PADDING_HEADER_SIZE = 3;
export const MAX_RENDITIONS = 16;
/** Bytes; the size field has 24 bits. */
export const MAX_FRAME_SIZE = 2 ** 24 - 1;

const FRAGMENT = 0x80;
const KEY = 0x40;
const REPLAY = 0x20;
const RENDITION = 0x0f;

/** What every fragment repeats about its frame. */
export interface FrameHeader {
  readonly key: boolean;
  /** Sent from the cache to a newcomer, so its lateness says nothing about the path. */
  readonly replay: boolean;
  readonly rendition: number;
  /** Which catalog describes it, modulo 256. */
  readonly epoch: number;
  /** Counts the frames sent to this viewer, modulo 2^16. A frame that is not a keyframe needs the one before. */
  readonly number: number;
  readonly timestamp: Micros;
  /** Bytes. */
  readonly size: number;
  /** How many fragments rebuild it. */
  readonly count: number;
}

export interface Fragment extends FrameHeader {
  /** From `count` up, parity. */
  readonly index: number;
  readonly data: Uint8Array;
}

/** Fragments are of equal length, but for the last, so that parity wastes little. */
export function fragmentLength(size: number, count: number): number {
  return Math.ceil(size / count);
}

export function writeFragmentHeader(
  out: Uint8Array,
  sequence: number,
  frame: FrameHeader,
  index: number,
): void {
  out[0] = FRAGMENT | (frame.key ? KEY : 0) | (frame.replay ? REPLAY : 0) | frame.rendition;
  writeUint(out, 1, 2, sequence);
  out[3] = frame.epoch;
  writeUint(out, 4, 2, frame.number);
  writeUint(out, 6, 6, frame.timestamp);
  writeUint(out, 12, 3, frame.size);
  writeUint(out, 15, 2, frame.count);
  writeUint(out, 17, 2, index);
}

export function writePaddingHeader(out: Uint8Array, sequence: number): void {
  out[0] = 0;
  writeUint(out, 1, 2, sequence);
}

/** Of a fragment or of padding. */
export function readSequence(payload: Uint8Array): number | undefined {
  return payload.length < PADDING_HEADER_SIZE ? undefined : readUint(payload, 1, 2);
}

/** Nothing for padding, or for a fragment that contradicts itself. */
export function readFragment(payload: Uint8Array): Fragment | undefined {
  const flags = payload[0] ?? 0;
  if (!(flags & FRAGMENT) || payload.length <= VIDEO_HEADER_SIZE) return undefined;
  const size = readUint(payload, 12, 3);
  const count = readUint(payload, 15, 2);
  const index = readUint(payload, 17, 2);
  const length = fragmentLength(size, count);
  const lastLength = size - (count - 1) * length;
  if (
    !(lastLength > 0) ||
    payload.length - VIDEO_HEADER_SIZE !== (index === count - 1 ? lastLength : length)
  ) {
    return undefined;
  }
  return {
    key: (flags & KEY) !== 0,
    replay: (flags & REPLAY) !== 0,
    rendition: flags & RENDITION,
    epoch: payload[3] as number,
    number: readUint(payload, 4, 2),
    timestamp: readUint(payload, 6, 6),
    size,
    count,
    index,
    data: payload.subarray(VIDEO_HEADER_SIZE),
  };
}
