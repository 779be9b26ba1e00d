import { MAX_BACKLOG, MAX_UNSENT_CONTROL } from "./base-carrier.ts";
import { W3cCarrier, type W3cOptions, type W3cSession } from "./w3c-carrier.ts";

/** Datagrams of one byte, which no DCCP packet is. Each mark is answered by an echo. */
const MARK = 0;
const ECHO = 1;
/** Milliseconds between marks, and that an echo may be late before it counts. */
const MARK_INTERVAL = 20;
const SLACK = 10;
/** Unanswered marks. Beyond this, the newest stands for all that follows. */
const MAX_MARKS = 256;
/** Milliseconds after which the least round trip is forgotten, in case the path has grown longer. */
const RTT_WINDOW = 10_000;

/**
 * The websocket carrier. The kernel hides megabytes in a TCP socket, so the backlog is measured from end
 * to end: the bytes that were written more than a round trip ago and have not arrived.
 */
export class TcpCarrier extends W3cCarrier {
  /** Oldest first. `written` counts the bytes before the mark. */
  readonly #marks: Array<{ at: number; written: number }> = [];
  #written = 0;
  #arrived = 0;
  #markedAt = -Infinity;
  #leastRtt = Infinity;
  #leastRttBefore = Infinity;
  #windowEndsAt = 0;

  constructor(session: W3cSession, options: Omit<W3cOptions, "name">) {
    super(session, { ...options, name: "websocket" });
    this.#mark(performance.now());
  }

  override get backlog(): number {
    const dueBy = performance.now() - Math.min(this.#leastRtt, this.#leastRttBefore) - SLACK;
    const overdue = this.#marks.findLast(({ at }) => at < dueBy);
    return Math.max(super.backlog, overdue ? overdue.written - this.#arrived : 0);
  }

  override receiveDatagram(packet: Uint8Array): void {
    if (packet.length !== 1) super.receiveDatagram(packet);
    else if (packet[0] === ECHO) this.#onEcho(performance.now());
    else if (super.backlog > MAX_BACKLOG + MAX_UNSENT_CONTROL) this.end("the peer does not read");
    else this.write(Uint8Array.of(ECHO));
  }

  protected override writeDatagram(packet: Uint8Array): void {
    if (packet.length === 1 || this.backlog > MAX_BACKLOG) return;
    this.write(packet);
    this.#written += packet.length;
    const now = performance.now();
    if (now >= this.#markedAt + MARK_INTERVAL) this.#mark(now);
    else this.#coverLatest();
  }

  #mark(now: number): void {
    if (this.#marks.length === MAX_MARKS) return void this.#coverLatest();
    this.#markedAt = now;
    this.#marks.push({ at: now, written: this.#written });
    this.write(Uint8Array.of(MARK));
  }

  /** Packets close behind a mark are taken to share its fate. */
  #coverLatest(): void {
    const latest = this.#marks.at(-1);
    if (latest) latest.written = this.#written;
    else this.#arrived = this.#written;
  }

  #onEcho(now: number): void {
    const mark = this.#marks.shift();
    if (!mark) return;
    this.#arrived = mark.written;
    if (now >= this.#windowEndsAt) {
      this.#leastRttBefore = this.#leastRtt;
      this.#leastRtt = Infinity;
      this.#windowEndsAt = now + RTT_WINDOW;
    }
    this.#leastRtt = Math.min(this.#leastRtt, now - mark.at);
  }
}
