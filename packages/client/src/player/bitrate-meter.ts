import type { BytesPerSecond, Micros } from "@weir/dccp";

const WINDOW: Micros = 1_000_000;

/** The rate over the last second. TFRC's own covers one round trip, which may hold no frame or two. */
export class BitrateMeter {
  readonly #readings: { at: Micros; bytes: number }[] = [];

  /** `bytes` is a running total. */
  read(bytes: number, now: Micros): BytesPerSecond {
    const readings = this.#readings;
    // A new session counts from nothing.
    if (bytes < (readings.at(-1)?.bytes ?? 0)) readings.length = 0;
    readings.push({ at: now, bytes });
    while (now - (readings[1]?.at ?? now) >= WINDOW) readings.shift();
    const [first = { at: now, bytes }] = readings;
    return (1e6 * (bytes - first.bytes)) / Math.max(WINDOW / 5, now - first.at);
  }
}
