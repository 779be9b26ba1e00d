/** Bytes of a control message in one packet. */
const SEGMENT_SIZE = 1200;

export interface ControlSegment {
  readonly index: number;
  readonly bytes: number;
  /** On a message's last segment: the message, or "end" for the end of the stream. */
  readonly completes: Uint8Array | "end" | undefined;
}

/** Cuts control messages into segments at one end, and puts them back in order at the other. */
export class ControlStream {
  /** Segments to send, or to send again. */
  readonly outbox: ControlSegment[] = [];
  readonly #early = new Map<number, ControlSegment>();
  #written = 0;
  #read = 0;

  write(message: Uint8Array | "end"): void {
    let left = message === "end" ? 0 : message.length;
    do {
      const bytes = Math.min(left, SEGMENT_SIZE);
      left -= bytes;
      this.outbox.push({ index: this.#written++, bytes, completes: left === 0 ? message : undefined });
    } while (left > 0);
  }

  resend(segment: ControlSegment | undefined): void {
    if (segment && !this.outbox.includes(segment)) this.outbox.unshift(segment);
  }

  accept(segment: ControlSegment): void {
    if (segment.index >= this.#read) this.#early.set(segment.index, segment);
  }

  /** The next whole message, if all before it have come. */
  read(): Uint8Array | "end" | undefined {
    for (let next = this.#early.get(this.#read); next; next = this.#early.get(this.#read)) {
      this.#early.delete(this.#read++);
      if (next.completes) return next.completes;
    }
    return undefined;
  }
}
