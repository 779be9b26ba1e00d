import { write, writeSync } from "node:fs";

const DESCRIPTOR = 2;
/** Bytes that may wait for a slow reader. Later lines are dropped. */
const MAX_UNWRITTEN = 1_000_000;
const RETRY_MS = 50;

/**
 * Writes without blocking, and drops what a closed pipe or a full disk refuses. `process.stderr` blocks and then
 * throws, and pino's own destination retries for ever as the process exits.
 */
export class StandardError {
  #waiting: Buffer[] = [];
  #bytes = 0;
  #writing = false;

  constructor() {
    process.on("exit", () => {
      try {
        if (this.#waiting.length > 0) writeSync(DESCRIPTOR, Buffer.concat(this.#waiting));
      } catch {}
    });
  }

  write(line: string): void {
    if (this.#bytes > MAX_UNWRITTEN) return;
    const bytes = Buffer.from(line);
    this.#waiting.push(bytes);
    this.#bytes += bytes.length;
    if (!this.#writing) this.#flush();
  }

  #flush(): void {
    const chunk = Buffer.concat(this.#waiting.splice(0));
    this.#writing = chunk.length > 0;
    if (!this.#writing) return;
    write(DESCRIPTOR, chunk, (error, written) => {
      const isBusy = error?.code === "EAGAIN";
      const done = isBusy ? 0 : error ? chunk.length : written;
      this.#bytes -= done;
      if (done < chunk.length) this.#waiting.unshift(chunk.subarray(done));
      if (isBusy) setTimeout(() => this.#flush(), RETRY_MS).unref();
      else this.#flush();
    });
  }
}
