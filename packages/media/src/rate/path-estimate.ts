import type { BytesPerSecond, Micros } from "@weir/dccp";
import type { PathSample } from "../video/packet-ledger.ts";
import { WindowedMin } from "./windowed-min.ts";

/** Long enough to have seen the queue empty; short enough that clocks 170 ppm apart drift by 5 ms. */
const BASE_DELAY_SPAN: Micros = 30_000_000;
/** Holds a few of our back-offs, each of which should have emptied the queue. */
const LATE_BASE_SPAN: Micros = 4_000_000;
/** A frame's own burst drains within this; a queue that outlasts it is standing. */
const STANDING_SPAN: Micros = 60_000;
const MIN_TOLERANCE: Micros = 8_000;
const MAX_TOLERANCE: Micros = 60_000;
/** Bytes by which one packet may be larger than the one that set the base delay, and the most that may cost. */
const SIZE_SPREAD = 650;
const MAX_SIZE_DELAY: Micros = 15_000;
const SHORT_RATE_SPAN: Micros = 150_000;
const LONG_RATE_SPAN: Micros = 500_000;
/** Packets over which loss is averaged. */
const LOSS_MEMORY = 600;
const MAX_POINTS = 64;

interface Point {
  readonly arrival: Micros;
  readonly delay: Micros;
  readonly totalBytes: number;
}

/** What the receiver's reports say about the path towards it. */
export class PathEstimate {
  /** Standing queue in the forward direction, the carrier's own included. */
  queueDelay: Micros = 0;
  /** How much of `queueDelay` jitter and packet sizes could explain. */
  tolerance: Micros = MIN_TOLERANCE;
  /** Delay that the sender itself may add. */
  ownDelay: Micros = 0;
  /** Delivered lately. While a queue stands, this is our share of the link. */
  recentRate: BytesPerSecond = 0;
  steadyRate: BytesPerSecond = 0;
  /** Share of packets. */
  loss = 0;
  /** Smoothed, with queues in both directions. */
  rtt: Micros;
  readonly #baseDelay = new WindowedMin(BASE_DELAY_SPAN, 6);
  readonly #lateBaseDelay = new WindowedMin(LATE_BASE_SPAN, 4);
  readonly #points: Point[] = [];
  /** Decaying sums. */
  readonly #train = { bytes: 1, time: 0 };
  #jitter: Micros = 0;
  #samples = 0;
  #packets = 0;

  constructor(rtt: Micros) {
    this.rtt = rtt;
  }

  /** How fast a frame's packets arrive: the link's speed, or our pace if that is lower. */
  get trainRate(): BytesPerSecond {
    return (this.#train.bytes * 1e6) / this.#train.time;
  }

  /** `competing` says that a standing queue is somebody else's. */
  onSample(sample: PathSample, competing: boolean, now: Micros): void {
    const points = this.#points;
    const totalBytes = (points.at(-1)?.totalBytes ?? 0) + sample.arrivedBytes;
    points.push({ arrival: sample.lastArrival, delay: sample.leastDelay, totalBytes });
    if (points.length > MAX_POINTS) points.shift();

    this.rtt += (sample.rtt - this.rtt) / 8;
    if (sample.trainBytes > 0) {
      this.#train.bytes = 0.9 * this.#train.bytes + sample.trainBytes;
      this.#train.time = 0.9 * this.#train.time + sample.trainTime;
    }
    this.#trackJitter();
    const base = this.#baseDelay.add(sample.leastDelay, now);
    this.queueDelay = Math.max(0, this.#standingDelay() - base);
    // A small step in the path's delay is too small to be tested as a queue, yet would halt all growth.
    const step = (this.#lateBaseDelay.add(sample.leastDelay, now) - base) / this.tolerance;
    if (step > 0.6 && step < 1.2 && !competing) this.rebase();
    this.recentRate = this.#rateOver(SHORT_RATE_SPAN + 4 * this.#jitter);
    this.steadyRate = this.#rateOver(LONG_RATE_SPAN);
    // The link is at least as fast as our flow. A small flow thus yields later, which also evens out shares.
    const sizeDelay = Math.min(MAX_SIZE_DELAY, (SIZE_SPREAD * 1e6) / this.steadyRate);
    this.tolerance = Math.min(MAX_TOLERANCE, MIN_TOLERANCE + sizeDelay + 2 * this.#jitter) + this.ownDelay;

    // Overflow of our own queue is cured by backing off, and redundancy would only add to it.
    if (this.queueDelay > this.tolerance && !competing) return;
    const settled = sample.arrived + Math.max(0, sample.lost);
    // The first packets count as if after some clean ones, so that one early loss is not taken for many.
    this.#packets = Math.min(LOSS_MEMORY, Math.max(100, this.#packets) + settled);
    this.loss = Math.min(1, Math.max(0, this.loss + (sample.lost - settled * this.loss) / this.#packets));
  }

  /** After a gap in sending, rates and the standing queue start afresh. */
  onRestart(): void {
    this.#points.length = 0;
    this.queueDelay = 0;
  }

  /** What looked like a queue is the path's own delay. */
  rebase(): void {
    this.#baseDelay.forget();
    this.queueDelay = 0;
  }

  /** A queue builds and drains in runs, so only a reversal from one report to the next counts as jitter. */
  #trackJitter(): void {
    const [a, b, c] = [this.#points.at(-3), this.#points.at(-2), this.#points.at(-1)];
    if (!a || !b || !c) return;
    const before = b.delay - a.delay;
    const after = c.delay - b.delay;
    const reversal = before * after < 0 ? Math.min(Math.abs(before), Math.abs(after)) : 0;
    this.#samples = Math.min(64, Math.max(8, this.#samples + 1));
    this.#jitter += (reversal - this.#jitter) / this.#samples;
  }

  #standingDelay(): Micros {
    const points = this.#points;
    const from = (points.at(-1) as Point).arrival - STANDING_SPAN - Math.min(200_000, 16 * this.#jitter);
    let least = Infinity;
    for (let i = points.length - 1; i >= 0; i--) {
      const point = points[i] as Point;
      least = Math.min(least, point.delay);
      if (point.arrival <= from) break;
    }
    return least;
  }

  #rateOver(span: Micros): BytesPerSecond {
    const points = this.#points;
    const last = points.at(-1) as Point;
    const first = points.findLast((point) => point.arrival <= last.arrival - span) ?? (points[0] as Point);
    const elapsed = last.arrival - first.arrival;
    return elapsed > 0 ? ((last.totalBytes - first.totalBytes) * 1e6) / elapsed : 0;
  }
}
