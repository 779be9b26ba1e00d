/** The run-length codes of Ack Vector (RFC 4340 §11.4) and Data Dropped (§11.7), newest packet first. */
import { MAX_OPTION_DATA } from "./options.ts";

export const AckState = { Received: 0, Marked: 1, Missing: 3 } as const;
export const DropCode = { ProtocolConstraints: 0, NotListening: 1, ReceiveBuffer: 2, Corrupt: 3 } as const;
/** Stands for a Normal Block where a Drop Code is expected. */
export const DELIVERED = -1;

/** Packets `low` to `high` inclusive, all in one Ack Vector state or under one Drop Code. */
export interface Run {
  low: number;
  high: number;
  state: number;
}

export function decodeAckVector(vector: Uint8Array, ack: number): Run[] {
  const runs: Run[] = [];
  let high = ack;
  for (let i = 0; i < vector.length; i++) {
    const byte = vector[i] as number;
    high = extend(runs, high, (byte & 63) + 1, byte >> 6);
  }
  return runs;
}

export function decodeDataDropped(blocks: Uint8Array, ack: number): Run[] {
  const runs: Run[] = [];
  let high = ack;
  for (const byte of blocks) {
    if (byte < 128) high = extend(runs, high, byte + 1, DELIVERED);
    else high = extend(runs, high, (byte & 15) + 1, (byte >> 4) & 7);
  }
  return runs;
}

function extend(runs: Run[], high: number, count: number, state: number): number {
  const last = runs.at(-1);
  if (last?.state === state) last.low -= count;
  else runs.push({ low: high - count + 1, high, state });
  return high - count;
}

/** Adds `count` packets to a vector. Whatever one option cannot hold is left out. */
export function appendAckRun(vector: number[], state: number, count: number): void {
  append(vector, state << 6, 64, count);
}

export function appendDropRun(blocks: number[], code: number, count: number): void {
  if (code === DELIVERED) append(blocks, 0, 128, count);
  else append(blocks, 128 | (code << 4), 16, count);
}

function append(bytes: number[], prefix: number, longest: number, count: number): void {
  for (let left = count; left > 0 && bytes.length < MAX_OPTION_DATA; left -= longest) {
    bytes.push(prefix | (Math.min(left, longest) - 1));
  }
}
