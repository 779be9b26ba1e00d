/** Both ends of Data Dropped (RFC 4340 §11.7). */
import type { Drops } from "../ccid/types.ts";
import { OptionType, type OptionWriter } from "../wire/options.ts";
import { appendDropRun, DELIVERED, DropCode, decodeDataDropped, type Run } from "../wire/runs.ts";

const MAX_RUNS = 32;

/** Data that we dropped, repeated until the peer has seen it. */
export class DropsToReport {
  /** Newest first. */
  #runs: Run[] = [];

  get pending(): boolean {
    return this.#runs.length > 0;
  }

  add(index: number, code: number): void {
    const runs = this.#runs;
    if (runs.some((run) => run.low <= index && index <= run.high)) return;
    const newest = runs[0];
    if (newest?.state === code && newest.high === index - 1) newest.high = index;
    else runs.push({ low: index, high: index, state: code });
    runs.sort((a, b) => b.high - a.high);
    runs.length = Math.min(runs.length, MAX_RUNS);
  }

  onReportSeen(index: number): void {
    if (this.pending) this.#runs = this.#runs.filter((run) => run.high > index);
  }

  /** False if there was something to say and no room for it. */
  write(writer: OptionWriter, ack: number): boolean {
    if (!this.pending) return true;
    const blocks: number[] = [];
    let high = ack;
    for (const run of this.#runs) {
      appendDropRun(blocks, DELIVERED, high - run.high);
      appendDropRun(blocks, run.state, run.high - run.low + 1);
      high = run.low - 1;
    }
    return writer.bytes(OptionType.DataDropped, blocks);
  }
}

/** Data that the peer says it dropped. Each packet counts once, however often it is reported. */
export class ReportedDrops {
  total = 0;
  /** Drop Code 1: no more data will ever be delivered. */
  peerStoppedListening = false;
  #counted = -1;

  read(blocks: Uint8Array, ack: number): Drops | undefined {
    const runs = decodeDataDropped(blocks, ack);
    if ((runs.at(-1)?.low ?? 0) < 0) return undefined;
    const drops = { buffer: 0, marked: 0 };
    const counted = this.#counted;
    for (const { low, high, state } of runs) {
      if (state === DELIVERED || high <= counted) continue;
      const count = high - Math.max(low, counted + 1) + 1;
      this.total += count;
      this.#counted = Math.max(this.#counted, high);
      if (state === DropCode.NotListening) this.peerStoppedListening = true;
      else if (state === DropCode.ReceiveBuffer) drops.buffer += count;
      else if (state >= DropCode.Corrupt) drops.marked += count;
    }
    return drops.buffer + drops.marked > 0 ? drops : undefined;
  }
}
