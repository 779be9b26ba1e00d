import { MAX_REPEAT } from "@weir/media";
import { toSamples } from "../../worker/sample-rate.ts";
import { Concealer } from "./concealer.ts";
import { StereoRing } from "./stereo-ring.ts";

/** A sixth of a semitone. */
const MAX_SPEED_CHANGE = 0.01;
/** Resampling sets out to remove an error in this long. */
const CORRECTION_TIME = toSamples(600_000);
/** Greater errors are spliced out. Running early is the worse, since the buffer may run dry. */
const MAX_LATE = toSamples(15_000);
const MAX_EARLY = toSamples(10_000);
/** How far a splice may miss its mark, to land where the waveform fits. */
const SPLICE_SLACK = toSamples(4000);
const CROSS_FADE = toSamples(5000);
/** A longer step in the timestamps is a new timeline rather than lost packets. */
const MAX_HOLE = toSamples(500_000);

/** One decoded packet. Times are in samples. */
export interface AudioChunk {
  readonly left: Float32Array;
  readonly right: Float32Array;
  /** On the source's clock. */
  readonly timestamp: number;
  /** On the output's clock. */
  readonly dueAt: number;
}

/** Plays each sample when it is due, without a click, whatever the two clocks and the network do. */
export class JitterBuffer {
  /** Samples put out since the audio began, and how many of them stood in for missing ones. */
  played = 0;
  concealed = 0;
  /** Samples by which the audio now runs behind its due time. */
  lateness = 0;
  readonly #ring = new StereoRing(16);
  readonly #concealer = new Concealer();
  /** The place in the ring that is due at output time 0. */
  #origin: number | undefined;
  #nextTimestamp = 0;
  #position = 0;
  #playedTo = 0;
  /** Nothing before this place in the ring may be played. */
  #floor = 0;
  #flowing = false;
  /** From 0, all concealment, to 1, all signal. */
  #blend = 0;

  write({ left, right, timestamp, dueAt }: AudioChunk): void {
    const ring = this.#ring;
    if (this.#origin !== undefined) {
      // Timestamps jitter, but packets go missing whole.
      const hole = Math.round((timestamp - this.#nextTimestamp) / left.length) * left.length;
      ring.skipTo(Math.abs(hole) > MAX_HOLE ? Math.round(dueAt + this.#origin) : ring.end + hole);
    }
    this.#origin = ring.end - dueAt;
    this.#nextTimestamp = timestamp + left.length;
    for (let i = 0; i < left.length; i++) ring.push(left[i] as number, right[i] as number);
  }

  /** Fills the block that begins at output time `now`. */
  render(left: Float32Array, right: Float32Array, now: number): void {
    if (this.#origin === undefined) return;
    const speed = this.#steer(now + this.#origin);
    const concealer = this.#concealer;
    for (let i = 0; i < left.length; i++, this.#position += speed) {
      let l = this.#position < this.#floor ? Number.NaN : this.#ring.interpolate(0, this.#position);
      let r = 0;
      if (Number.isNaN(l)) {
        if (this.#flowing) this.#interrupt();
        if (this.played > 0) this.concealed++;
        l = 0;
      } else {
        r = this.#ring.interpolate(1, this.#position);
        this.#flowing = true;
        this.#playedTo = this.#position;
        this.#blend = Math.min(1, this.#blend + 1 / CROSS_FADE);
      }
      if (this.#blend < 1) {
        l = this.#blend * l + (1 - this.#blend) * concealer.next(0);
        r = this.#blend * r + (1 - this.#blend) * concealer.next(1);
      }
      if (this.#flowing || this.played > 0) this.played++;
      concealer.played.push(l, r);
      left[i] = l;
      right[i] = r;
    }
  }

  /** Heads for `target`, and returns the speed at which to play. */
  #steer(target: number): number {
    const error = target - this.#position;
    if (this.#flowing && error < MAX_LATE && error > -MAX_EARLY) {
      // Smoothed over some fifty blocks, so that jitter in the due times is not heard as flutter.
      this.lateness += (error - this.lateness) / 50;
      return 1 + Math.max(-MAX_SPEED_CHANGE, Math.min(MAX_SPEED_CHANGE, this.lateness / CORRECTION_TIME));
    }
    let landing = Math.round(target);
    if (landing < this.#playedTo - toSamples(MAX_REPEAT)) this.#floor = this.#playedTo;
    if (this.#flowing) {
      landing = this.#ring.bestMatch(
        Math.round(this.#position),
        landing - SPLICE_SLACK,
        landing + SPLICE_SLACK,
      );
      this.#interrupt();
    }
    this.#position = landing;
    this.lateness = target - landing;
    return 1;
  }

  /** Every break goes the same way: the concealer carries on, and what follows fades in over it. */
  #interrupt(): void {
    this.#concealer.begin();
    this.#flowing = false;
    this.#blend = 0;
  }
}
