import { LossDetector, NDUPACK } from "../tfrc/loss-detector.ts";
import { RateMeter } from "../tfrc/rate-meter.ts";
import type { BytesPerSecond, Micros } from "../units.ts";
import { OptionType, type OptionWriter } from "../wire/options.ts";
import type { Arrivals } from "./arrivals.ts";
import type { CcidFeatures } from "./types.ts";
import { type Arrival, type CcidReceiver, DEFAULT_RTT, type LastArrival } from "./types.ts";

/** Well under the 200 ms that RFC 4340 §11.3 allows, since a sender with a window of one waits for it. */
const ACK_DELAY: Micros = 40e3;

/**
 * The receiver of CCID 2 (RFC 4341 §6). Only data starts its timer, so it falls silent by itself
 * when the sender is quiescent.
 */
export class TcpLikeReceiver implements CcidReceiver {
  readonly patience = 0;
  readonly rtt = undefined;
  readonly lossEventRate = 0;
  dueAt: Micros = Number.POSITIVE_INFINITY;
  readonly #arrivals: Arrivals;
  readonly #agreement: Pick<CcidFeatures, "peerAckRatio">;
  readonly #last: Readonly<LastArrival>;
  readonly #meter = new RateMeter();
  #detector: LossDetector | undefined;
  #lastArrival: Micros = 0;
  #unacknowledged = 0;
  /** Data packets still to be answered at once, so that the sender can count its duplicates. */
  #promptAcks = 0;

  constructor(
    arrivals: Arrivals,
    agreement: Pick<CcidFeatures, "peerAckRatio">,
    last: Readonly<LastArrival>,
  ) {
    this.#arrivals = arrivals;
    this.#agreement = agreement;
    this.#last = last;
  }

  get receiveRate(): BytesPerSecond {
    return this.#meter.rate(DEFAULT_RTT, this.#lastArrival);
  }

  get lost(): number {
    return this.#detector?.lost ?? 0;
  }

  onPacket({ index, size, options }: Arrival, now: Micros): void {
    const last = this.#last;
    this.#detector ??= new LossDetector(last.index + 1, last.time);
    this.#detector.add(index, size !== undefined, options.ndpCount, now, 0);
    if (index - last.index - 1 > options.ndpCount) this.#promptAcks = NDUPACK;
    const isLate = index < last.index;
    if (size === undefined) return;
    this.#meter.add(size, DEFAULT_RTT, now);
    this.#lastArrival = now;
    const ratio = this.#agreement.peerAckRatio || Number.POSITIVE_INFINITY;
    const prompt = ++this.#unacknowledged >= ratio || isLate || this.#promptAcks > 0;
    this.#promptAcks = Math.max(0, this.#promptAcks - 1);
    this.dueAt = Math.min(this.dueAt, prompt ? now : now + ACK_DELAY);
  }

  wantsRide(): boolean {
    return this.#unacknowledged > 0;
  }

  writeFeedback(writer: OptionWriter): boolean {
    if (!writer.bytes(OptionType.AckVector0, this.#arrivals.ackVector())) return false;
    this.#unacknowledged = 0;
    this.dueAt = Number.POSITIVE_INFINITY;
    return true;
  }
}
