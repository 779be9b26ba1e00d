import type { Micros } from "@weir/dccp";
import type { EncoderControl, Rendition } from "@weir/media";

/** A viewer that can take less than this share of the median does not hold the encoder back. */
const OUTLIER_SHARE = 0.6;
const RAISE_INTERVAL: Micros = 200_000;

/** What one viewer asks of the ladder. */
export interface Demand {
  /** The rendition it is getting. */
  readonly playing: number;
  /** The rendition it is moving to; the same, most of the time. */
  readonly wanted: number;
  /** Bits per second. */
  readonly bitrate: number;
}

/** Turns what the viewers can take into orders for the encoders. */
export class Ladder {
  /** The least bitrate at which each rendition can be had, given who else is on it. */
  readonly floors: number[];
  readonly least: number;
  readonly #renditions: readonly Rendition[];
  readonly #told: { bitrate: number; at: Micros }[] = [];
  #watched: readonly number[] | undefined;

  constructor(renditions: readonly Rendition[]) {
    this.#renditions = renditions;
    this.floors = renditions.map(lowestBitrate);
    this.least = this.floors[0] ?? 0;
  }

  get watched(): readonly number[] {
    return this.#watched ?? [];
  }

  steer(demands: Iterable<Demand>, control: EncoderControl, now: Micros): void {
    const bitrates = this.#renditions.map((): number[] => []);
    for (const { playing, wanted, bitrate } of demands) {
      bitrates[playing]?.push(bitrate);
      if (wanted !== playing) bitrates[wanted]?.push(bitrate);
    }
    const watched = bitrates.flatMap((rates, index) => (rates.length > 0 ? [index] : []));
    if (watched.join() !== this.#watched?.join()) {
      this.#watched = watched;
      control.setWatched?.(watched);
    }
    for (const [index, rates] of bitrates.entries()) this.#steerOne(index, rates, control, now);
  }

  #steerOne(index: number, rates: number[], control: EncoderControl, now: Micros): void {
    const rendition = this.#renditions[index] as Rendition;
    if (rendition.minBitrate === undefined) return;
    const sorted = Float64Array.from(rates).sort();
    const median = Math.min(rendition.bitrate, sorted[sorted.length >> 1] ?? 0);
    const floor = Math.max(lowestBitrate(rendition), OUTLIER_SHARE * median);
    this.floors[index] = floor;
    if (sorted.length === 0) return;

    // A viewer just under the floor is either about to recover or about to move down.
    const slowest = sorted.find((rate) => rate >= 0.8 * floor) ?? floor;
    const bitrate = Math.round(Math.min(rendition.bitrate, Math.max(floor, slowest)));
    const told = this.#told[index] ?? { bitrate: 0, at: -Infinity };
    const rise = bitrate > 1.03 * told.bitrate || (bitrate === rendition.bitrate && bitrate > told.bitrate);
    if (bitrate < 0.96 * told.bitrate || (rise && now - told.at >= RAISE_INTERVAL)) {
      this.#told[index] = { bitrate, at: now };
      control.setBitrate?.(index, bitrate);
    }
  }
}

function lowestBitrate(rendition: Rendition): number {
  return Math.min(rendition.bitrate, rendition.minBitrate ?? Infinity);
}
