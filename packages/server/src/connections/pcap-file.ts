import { createWriteStream, type WriteStream } from "node:fs";
import { join } from "node:path";
import { pcapHeader, pcapRecord } from "@weir/dccp";
import type { Logger } from "../log.ts";

/** Bytes waiting for the disk, past which packets are left out of the file. */
const MAX_UNWRITTEN = 4_000_000;

/** One connection's packets. The file is made when the first one comes. */
export class PcapFile {
  readonly #path: string;
  readonly #log: Logger;
  #stream: WriteStream | undefined;
  #skipped = 0;

  constructor(directory: string, id: string, log: Logger) {
    this.#path = join(directory, `${new Date().toISOString().replace(/[-:]|\.\d+/g, "")}-${id}.pcap`);
    this.#log = log;
  }

  write(packet: Uint8Array, direction: "in" | "out"): void {
    this.#stream ??= this.#open();
    if (this.#stream.destroyed || this.#stream.writableLength > MAX_UNWRITTEN) this.#skipped++;
    else
      this.#stream.write(pcapRecord(packet, direction, (performance.timeOrigin + performance.now()) * 1000));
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
