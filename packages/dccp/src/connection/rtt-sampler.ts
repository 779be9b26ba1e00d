import type { CcidSender, Path } from "../ccid/types.ts";
import type { Micros } from "../units.ts";
import type { ReceivedOptions } from "../wire/received-options.ts";
import { RttBound } from "./rtt-bound.ts";
import type { Timing } from "./timing.ts";

/** A packet lives no longer than this (RFC 4340 §3.4), so neither does a round trip. */
const MAX_SAMPLE: Micros = 120e6;

type Listener = Pick<CcidSender, "onRttSample">;

/**
 * Takes RTT samples from acknowledgements: the round trip less the time that the peer held its answer,
 * so that neither delayed feedback nor an idle gap adds to it.
 */
export class RttSampler {
  readonly bound: RttBound;
  readonly #path: Path;
  readonly #timing: Timing;
  readonly #listener: Listener;
  #newestAck = -1;
  /** The newest packet whose Elapsed Time was used. */
  #timedAck = -1;

  constructor(path: Path, timing: Timing, listener: Listener) {
    this.bound = new RttBound(path.timerGranularity);
    this.#path = path;
    this.#timing = timing;
    this.#listener = listener;
  }

  onAck(ack: number, { echo, echoElapsed, elapsed }: ReceivedOptions, now: Micros): void {
    const sent = this.#path.sent.get(ack);
    const ofData = (sent ?? this.#path.sent.last).dataPackets > 0;
    if (sent) this.bound.onRoundTrip(now - sent.time);
    // RFC 7323 §4.1: an echo counts only on a packet that acknowledges something new.
    const echoCounts = echo !== undefined && ack > this.#newestAck;
    const elapsedCounts = sent && elapsed !== undefined && ack > this.#timedAck;
    this.#newestAck = Math.max(this.#newestAck, ack);
    // The echo is of the older packet, so it goes first.
    if (echoCounts) this.#add(this.#timing.ageOf(echo, now) - echoElapsed, ofData, now);
    if (!elapsedCounts) return;
    this.#timedAck = ack;
    this.#add(now - sent.time - elapsed, ofData, now);
  }

  #add(claimed: Micros, ofData: boolean, now: Micros): void {
    if (claimed > MAX_SAMPLE) return;
    if (ofData) this.bound.onClaim(claimed, now);
    const sample = Math.max(claimed, this.bound.value, this.#path.witness.rtt);
    if (claimed >= 0 || sample > 0) this.#listener.onRttSample(Math.max(sample, 1), ofData, now);
  }
}
