import type { Micros } from "../units.ts";
import { OptionType, type OptionWriter } from "../wire/options.ts";
import { TICK } from "../wire/received-options.ts";

const TIMESTAMP_SPACE = 2 ** 32;

/** Timestamp, Timestamp Echo and Elapsed Time (RFC 4340 §13). */
export class Timing {
  readonly #origin: Micros;
  #stampedAt: Micros = Number.NEGATIVE_INFINITY;
  /** When the packet that is now GSR came. */
  #newestAt: Micros = 0;
  /** TS.Recent of RFC 7323 §4.3, and when it came. */
  #recent = 0;
  #recentAt: Micros = 0;
  #echoOwed = false;
  /** A hole has opened that no acknowledgement has passed yet. DCCP resends nothing, so none waits for it. */
  #pastHole = false;

  constructor(now: Micros) {
    this.#origin = now;
  }

  /** `ahead` is how far the packet is past GSR: 1 if it is in order, less if it fills a hole. */
  onPacket(ahead: number, timestamp: number | undefined, now: Micros): void {
    if (ahead > 0) this.#newestAt = now;
    if (ahead > 1) this.#pastHole = true;
    if (timestamp === undefined) return;
    // RFC 7323 §4.3: the earliest unanswered one (A), none from past a hole (B), and one that fills it (C).
    const taken = ahead > 0 ? !this.#echoOwed && !this.#pastHole : ((timestamp - this.#recent) | 0) >= 0;
    if (!taken) return;
    this.#recent = timestamp;
    this.#recentAt = now;
    this.#echoOwed = true;
  }

  /** How long ago we sent `timestamp`. */
  ageOf(timestamp: number, now: Micros): Micros {
    return ((this.#ticks(now) - timestamp) >>> 0) * TICK;
  }

  writeTimestamp(writer: OptionWriter, spacing: Micros, now: Micros): void {
    if (now - this.#stampedAt < spacing) return;
    if (writer.uint(OptionType.Timestamp, 4, this.#ticks(now))) this.#stampedAt = now;
  }

  writeElapsed(writer: OptionWriter, now: Micros): boolean {
    const elapsed = elapsedTicks(this.#newestAt, now);
    return writer.uint(OptionType.ElapsedTime, elapsed > 0xffff ? 4 : 2, elapsed);
  }

  writeEcho(writer: OptionWriter, now: Micros): void {
    this.#pastHole = false;
    if (!this.#echoOwed) return;
    const elapsed = elapsedTicks(this.#recentAt, now);
    const width = elapsed === 0 ? 0 : elapsed > 0xffff ? 4 : 2;
    if (!writer.open(OptionType.TimestampEcho, 4 + width)) return;
    writer.append(4, this.#recent);
    writer.append(width, elapsed);
    this.#echoOwed = false;
  }

  #ticks(now: Micros): number {
    return Math.floor((now - this.#origin) / TICK) % TIMESTAMP_SPACE;
  }
}

function elapsedTicks(since: Micros, now: Micros): number {
  return Math.min(Math.max(Math.floor((now - since) / TICK), 0), TIMESTAMP_SPACE - 1);
}
