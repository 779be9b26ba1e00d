import type { Micros } from "@weir/dccp";
import { DATAGRAM_SIZE, MAX_SENT } from "../wire/header.ts";
import type { SentQuicPacket } from "./space.ts";

/** Bytes of UDP payload to try, in turn. The second fits an MTU of 1,400, which most tunnels leave. */
const SIZES = [MAX_SENT, 1352];
/** RFC 8899 §5.1: MAX_PROBES, and PMTU_RAISE_TIMER. */
const MAX_PROBES = 3;
const RAISE_AFTER: Micros = 600_000_000;
/** Large packets that arrive for each probe of a search, which so costs little and holds up no first picture. */
const PROBE_SPACING = 64;

/**
 * The search for the largest datagram that a path carries (RFC 9000 §14.3). TFRC counts packets, so beside TCP
 * a flow's share goes with their size. It has no timer: a probe follows a datagram that congestion control let go.
 */
export class PathMtu {
  /** Bytes of UDP payload that are known to arrive. */
  size = DATAGRAM_SIZE;
  /** Those of `SIZES` that this search has yet to rule out. */
  #untried = SIZES;
  /** Probes of one size that were lost in a row. */
  #failed = { size: 0, count: 0 };
  /** The number of the probe in flight. */
  #probe: number | undefined;
  #arrived = 0;
  #searchAt: Micros = -Infinity;
  /** Packets over the base size that were lost, with none as large as the least of them acknowledged since. */
  #missing = { count: 0, least: Infinity };

  /** The size of the probe that is due, or 0. `limit` is the most that the peer takes. */
  probeDue(limit: number, now: Micros): number {
    if (this.#probe !== undefined) return 0;
    // The path may have shrunk: a black hole (RFC 8899 §4.3).
    if (this.#missing.count >= MAX_PROBES) return this.size;
    const size = Math.min(limit, this.#untried[0] as number);
    return size > this.size && this.#arrived >= PROBE_SPACING && now >= this.#searchAt ? size : 0;
  }

  onProbeSent({ number }: SentQuicPacket): void {
    this.#probe = number;
    this.#arrived = 0;
  }

  onAcked({ number, size }: SentQuicPacket, now: Micros): void {
    if (2 * size > this.size) this.#arrived++;
    if (size >= this.#missing.least) this.#endDoubt();
    if (number !== this.#probe) return;
    this.#probe = undefined;
    if (size <= this.size) return;
    this.size = size;
    this.#moveOn([], now);
  }

  onLost({ number, size }: SentQuicPacket, now: Micros): void {
    if (number === this.#probe) this.#onProbeLost(size, now);
    else if (size > DATAGRAM_SIZE && size <= this.size) {
      this.#missing.count++;
      this.#missing.least = Math.min(this.#missing.least, size);
    }
  }

  #onProbeLost(size: number, now: Micros): void {
    this.#probe = undefined;
    if (size <= this.size && this.#missing.count < MAX_PROBES) return;
    if (size !== this.#failed.size) this.#failed = { size, count: 0 };
    if (++this.#failed.count < MAX_PROBES) return;
    if (size > this.size) this.#moveOn(this.#untried.slice(1), now);
    else {
      this.size = DATAGRAM_SIZE;
      this.#endDoubt();
      this.#moveOn(SIZES, now);
    }
  }

  #endDoubt(): void {
    this.#missing = { count: 0, least: Infinity };
    if (this.#failed.size <= this.size) this.#failed.count = 0;
  }

  /** With nothing larger left to try, the search rests, and then starts again. */
  #moveOn(untried: number[], now: Micros): void {
    const isDone = (untried[0] ?? 0) <= this.size;
    this.#failed = { size: 0, count: 0 };
    this.#untried = isDone ? SIZES : untried;
    this.#searchAt = isDone ? now + RAISE_AFTER : now;
  }
}
