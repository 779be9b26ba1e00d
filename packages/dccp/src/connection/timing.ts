import type { Micros } from "../units.ts";
import { OptionType, type OptionWriter } from "../wire/options.ts";
import { type ReceivedOptions, TICK } from "../wire/received-options.ts";
import type { SentPacket } from "./sent-log.ts";

const TIMESTAMP_SPACE = 2 ** 32;
/** A packet lives no longer than this (RFC 4340 §3.4), so neither does a round trip. */
const MAX_SAMPLE: Micros = 120e6;

/** Timestamp, Timestamp Echo and Elapsed Time (RFC 4340 §13). */
export class Timing {
  readonly #origin: Micros;
  #stampedAt: Micros = Number.NEGATIVE_INFINITY;
  /** When the packet that is now GSR came. */
  #newestAt: Micros = 0;
  #toEcho: number | undefined;
  #toEchoAt: Micros = 0;
  #sampledAck = -1;

  constructor(now: Micros) {
    this.#origin = now;
  }

  onNewest(options: ReceivedOptions, now: Micros): void {
    this.#newestAt = now;
    if (options.timestamp === undefined) return;
    this.#toEcho = options.timestamp;
    this.#toEchoAt = now;
  }

  /**
   * The round trip less the time that the peer held its answer, so that neither delayed feedback nor
   * an idle gap adds to it. Elapsed Time is about a newer packet than the echo, and so comes first.
   */
  sample(
    ack: number,
    sent: SentPacket | undefined,
    options: ReceivedOptions,
    now: Micros,
  ): Micros | undefined {
    let sample: Micros;
    if (sent && options.elapsed !== undefined) {
      if (ack <= this.#sampledAck) return undefined;
      this.#sampledAck = ack;
      sample = now - sent.time - options.elapsed;
    } else if (options.echo !== undefined) {
      sample = ((this.#ticks(now) - options.echo) >>> 0) * TICK - options.echoElapsed;
    } else {
      return undefined;
    }
    return sample >= 0 && sample <= MAX_SAMPLE ? Math.max(sample, 1) : undefined;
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
    if (this.#toEcho === undefined) return;
    const elapsed = elapsedTicks(this.#toEchoAt, now);
    const width = elapsed === 0 ? 0 : elapsed > 0xffff ? 4 : 2;
    if (!writer.open(OptionType.TimestampEcho, 4 + width)) return;
    writer.append(4, this.#toEcho);
    writer.append(width, elapsed);
    this.#toEcho = undefined;
  }

  #ticks(now: Micros): number {
    return Math.floor((now - this.#origin) / TICK) % TIMESTAMP_SPACE;
  }
}

function elapsedTicks(since: Micros, now: Micros): number {
  return Math.min(Math.max(Math.floor((now - since) / TICK), 0), TIMESTAMP_SPACE - 1);
}
