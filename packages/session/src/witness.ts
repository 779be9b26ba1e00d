import type { Micros, PathWitness } from "@weir/dccp";
import type { Carrier } from "./carrier.ts";

/** As many as TFRC averages (RFC 5348 §5.4). Until there are that many, a receiver's first one is made up. */
const INTERVALS = 8;
/** Round trips in one loss event. More than the receiver's one, so that a doubtful case favours it. */
const EVENT_SPAN = 1.25;

/**
 * What the carrier's own acknowledgements show of one DCCP connection's data. In a browser they come from the
 * network stack, where a page cannot forge them, so they bound what the page may claim.
 */
export class Witness implements PathWitness {
  readonly #carrier: Pick<Carrier, "rtt">;
  readonly #since: Micros;
  #sent = 0;
  /** The packet at which each loss event began, the newest first. */
  readonly #events: number[] = [];
  #eventAt: Micros = -Infinity;

  constructor(carrier: Pick<Carrier, "rtt">, now: Micros) {
    this.#carrier = carrier;
    this.#since = now;
  }

  get rtt(): Micros {
    return this.#carrier.rtt ?? 0;
  }

  /**
   * An honest receiver averages the latest intervals, with or without the open one, under weights that never
   * rise with age. No such average exceeds the largest plain mean of the latest few.
   */
  get lossEventRate(): number {
    const events = this.#events;
    if (events.length <= INTERVALS) return 0;
    let longest = 1;
    for (let count = 1; count <= INTERVALS; count++) {
      const withOpen = this.#sent - (events[count - 1] as number);
      const closed = (events[0] as number) - (events[count] as number);
      longest = Math.max(longest, withOpen / count, closed / count);
    }
    return 1 / longest;
  }

  /** Numbers a data packet. */
  onSend(): number {
    return this.#sent++;
  }

  onLost(number: number, sentAt: Micros, roundTrip: Micros): void {
    if (sentAt < this.#since || sentAt - this.#eventAt <= EVENT_SPAN * roundTrip) return;
    this.#eventAt = sentAt;
    if (this.#events.unshift(number) > INTERVALS + 1) this.#events.pop();
  }
}
