/** The share of the time between two frames by which one may be moved, so that time never runs backwards. */
const MAX_SLEW = 0.8;
/** Sender reports that put two tracks further apart than this are not believed. */
const MAX_CORRECTION = 3e6;

/** Maps one track's RTP timestamps to microseconds on our clock. */
export class RtpClock {
  readonly #rate: number;
  #last: { rtp: number; ticks: number } | undefined;
  /** The track's own time at its last frame. */
  #lastGiven: number | undefined;
  /** Added to the track's own time. It starts from the first packet's arrival. */
  #offset: number | undefined;
  /** The sender's wall clock, less the track's own time. */
  #senderOffset: number | undefined;

  constructor(rate: number) {
    this.#rate = rate;
  }

  /** RFC 3550 §6.4.1. */
  onSenderReport(ntp: bigint, rtp: number): void {
    this.#senderOffset = Number((ntp * 1_000_000n) >> 32n) - this.#ownTime(rtp);
  }

  /** With a `leader`, each call moves this track towards sync with it. */
  timeOf(rtp: number, now: number, leader?: RtpClock): number {
    const own = this.#ownTime(rtp);
    this.#offset ??= now - own;
    if (leader) {
      const reported = leader.#senderToLocal - this.#senderToLocal;
      // Until both have reports, the quickest arrival is the best guess: a first frame is often slow.
      const error = Math.abs(reported) < MAX_CORRECTION ? reported : Math.min(now - own - this.#offset, 0);
      const limit = MAX_SLEW * Math.max(own - (this.#lastGiven ?? own), 0);
      this.#offset += Math.min(Math.max(error, -limit), limit);
    }
    this.#lastGiven = own;
    return Math.round(own + this.#offset);
  }

  /** NaN until both a packet and a report have come. */
  get #senderToLocal(): number {
    return (this.#offset ?? Number.NaN) - (this.#senderOffset ?? Number.NaN);
  }

  #ownTime(rtp: number): number {
    const ticks = this.#last ? this.#last.ticks + ((rtp - this.#last.rtp) | 0) : 0;
    this.#last = { rtp, ticks };
    return (ticks * 1e6) / this.#rate;
  }
}
