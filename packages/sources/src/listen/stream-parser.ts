/** A parser written as straight-line code: it yields how many bytes it needs next, and is given them. */
export type Parsing<Result = never> = Generator<number, Result, Buffer>;

/** Drives a parser with bytes that arrive in any portions. The parser bounds what it asks for. */
export class StreamParser {
  readonly #parsing: Parsing;
  #wanted: Buffer;
  #filled = 0;

  constructor(parsing: Parsing) {
    this.#parsing = parsing;
    this.#wanted = Buffer.allocUnsafe(parsing.next().value);
  }

  /** Throws what the parser throws, after which it must not be called again. */
  push(bytes: Uint8Array): void {
    for (let read = 0; read < bytes.length || this.#wanted.length === 0; ) {
      const part = bytes.subarray(read, read + this.#wanted.length - this.#filled);
      this.#wanted.set(part, this.#filled);
      this.#filled += part.length;
      read += part.length;
      if (this.#filled < this.#wanted.length) return;
      this.#filled = 0;
      this.#wanted = Buffer.allocUnsafe(this.#parsing.next(this.#wanted).value);
    }
  }
}
