import type { Micros } from "@weir/dccp";
import type { Frame } from "../frame.ts";
import { MAX_AUDIO_COPIES } from "../repair/redundancy.ts";
import { AUDIO_ENTRY_OVERHEAD, AUDIO_HEADER_SIZE, writeAudioPacket } from "../wire/audio-packet.ts";

/** Bytes: Opus's largest frame and its header (RFC 6716 §3.2.1). One that no datagram holds is lost. */
export const MAX_AUDIO_FRAME_SIZE = 1276;
/** Audio that has waited this long is past its time to be heard. */
const MAX_WAIT: Micros = 200_000;
/** Frames that have waited this long are held up by congestion control, and copies would hold up the next. */
const BEHIND: Micros = 20_000;
const MAX_QUEUED = 64;

const scratch = new Uint8Array(2048);

/** One viewer's audio. Each packet has the new frames, and repeats the last few if there is room. */
export class AudioSender {
  /** Earlier frames to repeat. */
  copies = 0;
  /** A few that were sent, then the unsent. */
  readonly #frames: Frame[] = [];
  readonly #queuedAt: Micros[] = [];
  #firstNumber = 0;
  #sent = 0;
  #epoch = 0;

  enqueue(frame: Frame, epoch: number, now: Micros): void {
    if (epoch !== this.#epoch) this.#forget(this.#frames.length);
    if (this.#frames.length >= MAX_QUEUED) this.#forget(1);
    this.#epoch = epoch;
    this.#frames.push(frame);
    this.#queuedAt.push(now);
  }

  readyAt(): Micros {
    return this.#queuedAt[this.#sent] ?? Infinity;
  }

  /** Valid until the next call. */
  nextPayload(room: number, now: Micros): Uint8Array | undefined {
    while (now - (this.#queuedAt[0] ?? now) > MAX_WAIT) this.#forget(1);
    const frames = this.#frames;
    let space = Math.min(room, scratch.length) - AUDIO_HEADER_SIZE;
    const fits = (frame: Frame | undefined): boolean => {
      const size = AUDIO_ENTRY_OVERHEAD + (frame?.data.length ?? Infinity);
      if (size > space) return false;
      space -= size;
      return true;
    };
    let start = this.#sent;
    let end = start;
    while (fits(frames[end])) end++;
    if (end === start) {
      this.#forget(Math.min(frames.length, start + 1));
      return undefined;
    }
    const copies = now - this.readyAt() > BEHIND ? 0 : this.copies;
    while (this.#sent - start < copies && fits(frames[start - 1])) start--;

    const packet = {
      epoch: this.#epoch,
      number: this.#firstNumber + start,
      frames: frames.slice(start, end),
    };
    this.#sent = end;
    this.#forget(Math.max(0, end - MAX_AUDIO_COPIES));
    return scratch.subarray(0, writeAudioPacket(scratch, packet));
  }

  #forget(count: number): void {
    for (let i = 0; i < count; i++) {
      this.#frames.shift();
      this.#queuedAt.shift();
    }
    this.#firstNumber += count;
    this.#sent = Math.max(0, this.#sent - count);
  }
}
