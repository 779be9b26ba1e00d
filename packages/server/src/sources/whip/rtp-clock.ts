/** A correction of lip sync is spread over frames, this many microseconds to each. */
const MAX_SLEW = 4000;
/** Sender reports that put two tracks further apart than this are not believed. */
const MAX_CORRECTION = 3e6;

/** Maps one track's RTP timestamps to microseconds on our clock. */
export class RtpClock {
  readonly #rate: number;
  #last: { rtp: number; ticks: number } | undefined;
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

  /** Each call moves this track a little towards sync with `leader`, once both have had a report. */
  timeOf(rtp: number, now: number, leader?: RtpClock): number {
    const own = this.#ownTime(rtp);
    this.#offset ??= now - own;
    const error = (leader ? leader.#senderToLocal : Number.NaN) - this.#senderToLocal;
    if (Math.abs(error) < MAX_CORRECTION) this.#offset += Math.min(Math.max(error, -MAX_SLEW), MAX_SLEW);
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
