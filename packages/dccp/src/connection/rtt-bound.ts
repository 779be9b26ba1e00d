import type { Micros } from "../units.ts";

/** The least round trip is remembered for one to two periods, so the bound follows a path that slows. */
const PERIOD: Micros = 2e6;
const PROBE_INTERVAL: Micros = 1e6;
/** A peer that answers none of these is judged on its other acknowledgements. */
const PROBES_PER_PERIOD = 3;
/** Even a prompt answer takes the peer a moment. */
const TOLERANCE = 1 / 32;

/**
 * A lower bound on the RTT that owes nothing to Elapsed Time: the least recent time from a packet to
 * its acknowledgement. That is too high if an honest peer holds every acknowledgement, so when the peer
 * claims less, the bound asks for a Sync, whose SyncAck is never held.
 */
export class RttBound {
  /** A Sync should leave. Whoever sends it clears this. */
  wantsProbe = false;
  readonly #timerGranularity: Micros;
  #least: Micros = Number.POSITIVE_INFINITY;
  #leastInPeriod: Micros = Number.POSITIVE_INFINITY;
  #periodEnd: Micros | undefined;
  #probes = 0;
  #nextProbeAt: Micros = Number.NEGATIVE_INFINITY;

  constructor(timerGranularity: Micros) {
    this.#timerGranularity = timerGranularity;
  }

  get value(): Micros {
    return this.#boundFrom(this.#least);
  }

  /** The whole time from a packet to an acknowledgement of it. */
  onRoundTrip(time: Micros): void {
    this.#least = Math.min(this.#least, time);
    this.#leastInPeriod = Math.min(this.#leastInPeriod, time);
  }

  /** The peer says that a data packet's round trip, less its own delay, was `claimed`. */
  onClaim(claimed: Micros, now: Micros): void {
    this.#periodEnd ??= now + PERIOD;
    const periodOver = now >= this.#periodEnd && Number.isFinite(this.#leastInPeriod);
    const doubted = claimed < this.#boundFrom(periodOver ? this.#leastInPeriod : this.#least);
    if (doubted && now < this.#nextProbeAt) return;
    // The bound rises only once the peer has agreed to it, or has had its chances to disprove it.
    if (periodOver && (!doubted || this.#probes >= PROBES_PER_PERIOD)) {
      this.#least = this.#leastInPeriod;
      this.#leastInPeriod = Number.POSITIVE_INFINITY;
      this.#periodEnd = now + PERIOD;
      this.#probes = 0;
    } else if (doubted) {
      this.wantsProbe = true;
      this.#probes++;
      this.#nextProbeAt = now + PROBE_INTERVAL;
    }
  }

  #boundFrom(least: Micros): Micros {
    return Number.isFinite(least) ? least * (1 - TOLERANCE) - this.#timerGranularity : 0;
  }
}
