/** Milliseconds between marks, and that an echo may be late before it counts. */
const MARK_INTERVAL_MS = 20;
const SLACK_MS = 10;
/** Unanswered marks. Beyond this, the newest stands for all that follows. */
const MAX_MARKS = 256;
/** Milliseconds after which the least round trip is forgotten, in case the path has grown longer. */
const RTT_WINDOW_MS = 10_000;

/**
 * The kernel hides megabytes in a TCP socket, so its queue is measured from end to end. Marks go among
 * the data and the peer echoes them; what was written more than a round trip ago and has not arrived is queued.
 */
export class TcpGauge {
  /** Oldest first. `written` counts the bytes up to the next mark, which are taken to share this one's fate. */
  readonly #marks: Array<{ at: number; written: number }> = [];
  #written = 0;
  #arrived = 0;
  #markedAt = -Infinity;
  #leastRtt = Infinity;
  #leastRttBefore = Infinity;
  #windowEndsAt = 0;

  bytes(now: number): number {
    const dueBy = now - Math.min(this.#leastRtt, this.#leastRttBefore) - SLACK_MS;
    const overdue = this.#marks.findLast(({ at }) => at < dueBy);
    return overdue ? overdue.written - this.#arrived : 0;
  }

  /** Counts bytes just written. Returns whether a mark is to follow them. */
  onWritten(bytes: number, now: number): boolean {
    this.#written += bytes;
    const due = now >= this.#markedAt + MARK_INTERVAL_MS && this.#marks.length < MAX_MARKS;
    if (due) {
      this.#markedAt = now;
      this.#marks.push({ at: now, written: 0 });
    }
    const latest = this.#marks.at(-1);
    if (latest) latest.written = this.#written;
    else this.#arrived = this.#written;
    return due;
  }

  onEcho(now: number): void {
    const mark = this.#marks.shift();
    if (!mark) return;
    this.#arrived = mark.written;
    if (now >= this.#windowEndsAt) {
      this.#leastRttBefore = this.#leastRtt;
      this.#leastRtt = Infinity;
      this.#windowEndsAt = now + RTT_WINDOW_MS;
    }
    this.#leastRtt = Math.min(this.#leastRtt, now - mark.at);
  }
}
