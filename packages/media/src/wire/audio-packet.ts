import type { Frame } from "../frame.ts";
import { readUint, writeUint } from "./integers.ts";

export const AUDIO_HEADER_SIZE = 3;
export const AUDIO_ENTRY_OVERHEAD = 8;

export interface AudioPacket {
  /** Which catalog describes it, modulo 256. */
  readonly epoch: number;
  /** Of the first frame, modulo 2^16; the others follow on. */
  readonly number: number;
  readonly frames: readonly Frame[];
}

/** Returns the bytes written. */
export function writeAudioPacket(out: Uint8Array, packet: AudioPacket): number {
  out[0] = packet.epoch;
  writeUint(out, 1, 2, packet.number);
  let offset = AUDIO_HEADER_SIZE;
  for (const frame of packet.frames) {
    writeUint(out, offset, 6, frame.timestamp);
    writeUint(out, offset + 6, 2, frame.data.length);
    out.set(frame.data, offset + AUDIO_ENTRY_OVERHEAD);
    offset += AUDIO_ENTRY_OVERHEAD + frame.data.length;
  }
  return offset;
}

export function readAudioPacket(payload: Uint8Array): AudioPacket | undefined {
  if (payload.length < AUDIO_HEADER_SIZE) return undefined;
  const frames: Frame[] = [];
  for (let offset = AUDIO_HEADER_SIZE; offset < payload.length; ) {
    const start = offset + AUDIO_ENTRY_OVERHEAD;
    if (start >= payload.length) return undefined;
    const end = start + readUint(payload, offset + 6, 2);
    if (end === start || end > payload.length) return undefined;
    frames.push({ timestamp: readUint(payload, offset, 6), key: true, data: payload.subarray(start, end) });
    offset = end;
  }
  return { epoch: payload[0] as number, number: readUint(payload, 1, 2), frames };
}
