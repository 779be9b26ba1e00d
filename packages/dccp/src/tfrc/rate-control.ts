import type { BytesPerSecond, Micros } from "../units.ts";
import { ReceiveRateSet } from "./receive-rate-set.ts";

/** t_mbi, in seconds. */
const MAX_BACKOFF_INTERVAL = 64;
/** The most that a Receive Rate option can state. */
const MAX_RATE: BytesPerSecond = 2 ** 32 - 1;
/** Feedback meant to come once an RTT jitters around that. It may double the rate this early. */
const DOUBLING_SLACK = 1 / 16;

/** What the rate depends on, as it stands when it is read. */
export interface RateInputs {
  /** R. */
  readonly roundTrip: Micros;
  /** s. */
  readonly segmentSize: number;
  /** W_init / R. */
  readonly initialRate: BytesPerSecond;
  /** recover_rate: the initial rate of full-sized packets. */
  readonly recoverRate: BytesPerSecond;
  /** How many TCP flows this one counts as. Default 1. */
  readonly weight?: number;
  /** X_Bps, for that many. */
  equationRate(lossEventRate: number): BytesPerSecond;
}

export interface RateFeedback {
  receiveRate: BytesPerSecond;
  lossEventRate: number;
  /** A new loss event, or a rise in the loss event rate. */
  newLoss: boolean;
  /** The sender was data-limited over all of the interval that the feedback covers. */
  dataLimited: boolean;
}

/** The allowed sending rate X (RFC 5348 §4.2-4.4). */
export class RateControl {
  rate: BytesPerSecond = 0;
  lossEventRate = 0;
  readonly #inputs: RateInputs;
  readonly #receiveRates = new ReceiveRateSet();
  #doubledAt: Micros = Number.NEGATIVE_INFINITY;

  constructor(inputs: RateInputs) {
    this.#inputs = inputs;
    this.rate = inputs.segmentSize;
  }

  get minimumRate(): BytesPerSecond {
    return this.#inputs.segmentSize / MAX_BACKOFF_INTERVAL;
  }

  /** §4.2. */
  onFirstRtt(now: Micros): void {
    this.#set(this.#inputs.initialRate);
    this.#doubledAt = now;
  }

  /** The two round trips without a receive limit count from the first data, not from the handshake. */
  onFirstData(now: Micros): void {
    this.#receiveRates.replace(Number.POSITIVE_INFINITY, now);
  }

  /** §4.2: W_init has changed by `factor`, with what is known of the first packets' size. */
  onInitialWindowChange(factor: number): void {
    this.#set(this.rate * factor);
  }

  /** §4.3, step 4. */
  onFeedback(feedback: RateFeedback, now: Micros): void {
    const { roundTrip, initialRate, recoverRate, weight = 1 } = this.#inputs;
    const { receiveRate, newLoss } = feedback;
    const rates = this.#receiveRates;
    let headroom = 2;
    if (feedback.dataLimited && receiveRate > 0) {
      // Of several flows, one loss would cut only one.
      const cut = newLoss ? 1 / weight : 0;
      const remembered = Math.max((1 - cut / 2) * rates.maxFinite, (1 - 0.15 * cut) * receiveRate);
      // §4.4 leaves an idle sender half of recover_rate. One that sends a little is left no less.
      rates.replace(Math.max(remembered, recoverRate / 2), now);
      headroom -= cut;
    } else {
      rates.update(receiveRate, roundTrip, now);
    }
    this.lossEventRate = feedback.lossEventRate;
    const limit = headroom * rates.max;
    if (this.lossEventRate > 0) {
      this.#avoidCongestion(limit);
    } else if (now - this.#doubledAt >= roundTrip * (1 - DOUBLING_SLACK)) {
      this.#set(Math.max(Math.min(2 * this.rate, limit), initialRate));
      this.#doubledAt = Math.max(now, this.#doubledAt + roundTrip);
    }
  }

  /** §4.4: halves the rate, unless feedback stopped because we were idle. False if it left it alone. */
  onNoFeedback(idle: boolean, now: Micros): boolean {
    const { recoverRate } = this.#inputs;
    const p = this.lossEventRate;
    const received = this.#receiveRates.max;
    if (idle && (p > 0 ? received < recoverRate : this.rate < 2 * recoverRate)) return false;
    if (p === 0) {
      this.#set(this.rate / 2);
    } else {
      const equationRate = this.#inputs.equationRate(p);
      this.limit(equationRate > 2 * received ? received : equationRate / 2, now);
    }
    return true;
  }

  /** Update_Limits of §4.4: holds the rate to `limit`, from where it may double each round trip. */
  limit(limit: BytesPerSecond, now: Micros): void {
    const bounded = Math.max(limit, this.minimumRate);
    this.#receiveRates.replace(bounded / 2, now);
    if (this.lossEventRate > 0) this.#avoidCongestion(bounded);
    else this.#set(Math.min(this.rate, bounded));
  }

  /** RFC 5634 §3.2.4: the standard rules take over from `rate`, given what the receiver really got. */
  resumeFrom(rate: BytesPerSecond, now: Micros): void {
    const received = this.#receiveRates.maxFinite;
    this.#receiveRates.replace(received, now);
    if (this.lossEventRate > 0) this.#avoidCongestion(2 * received);
    else this.#set(Math.max(Math.min(rate, 2 * received), this.rate));
    this.#doubledAt = now;
  }

  #avoidCongestion(receiveLimit: BytesPerSecond): void {
    this.#set(Math.min(this.#inputs.equationRate(this.lossEventRate), receiveLimit));
  }

  #set(rate: BytesPerSecond): void {
    this.rate = Math.min(Math.max(rate, this.minimumRate), MAX_RATE);
  }
}
