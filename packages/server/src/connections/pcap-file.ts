import { createWriteStream, type WriteStream } from "node:fs";
import { join } from "node:path";
import { pcapHeader, pcapRecord } from "@weir/dccp";
import type { Logger } from "../log.ts";

/** Bytes waiting for the disk, past which packets are left out of the file. */
const MAX_UNWRITTEN = 4_000_000;

/** What the captures of one server may still write. */
export interface CaptureBudget {
  bytes: number;
}

/** One connection's packets. The file is made when the first one comes. */
export class PcapFile {
  readonly #path: string;
  readonly #log: Logger;
  readonly #budget: CaptureBudget;
  #stream: WriteStream | undefined;
  #skipped = 0;

  constructor(directory: string, id: string, budget: CaptureBudget, log: Logger) {
    this.#budget = budget;
    this.#path = join(directory, `${new Date().toISOString().replace(/[-:]|\.\d+/g, "")}-${id}.pcap`);
    this.#log = log;
  }

  write(packet: Uint8Array, direction: "in" | "out"): void {
    const stream = this.#stream;
    if (this.#budget.bytes <= 0 || stream?.destroyed || (stream?.writableLength ?? 0) > MAX_UNWRITTEN) {
      this.#skipped++;
      return;
    }
    const record = pcapRecord(packet, direction, (performance.timeOrigin + performance.now()) * 1000);
    this.#budget.bytes -= record.length;
    this.#stream ??= this.#open();
    this.#stream.write(record);
  }

  async close(): Promise<void> {
    const stream = this.#stream;
    if (this.#skipped > 0)
      this.#log.warn({ path: this.#path, packets: this.#skipped }, "capture is incomplete");
    if (stream && !stream.closed) await new Promise<void>((resolve) => stream.once("close", resolve).end());
  }

  #open(): WriteStream {
    const stream = createWriteStream(this.#path);
    stream.on("error", ({ message }) =>
      this.#log.error({ path: this.#path, cause: message }, "capture failed"),
    );
    stream.write(pcapHeader());
    return stream;
  }
}
