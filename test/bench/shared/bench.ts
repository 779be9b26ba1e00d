/** What a benchmark's `run` is handed. Results go to standard output as Markdown. */
export interface Bench {
  /** A smoke run: short, and its figures not for publishing. */
  readonly quick: boolean;
  /** The benchmark's own flags. */
  readonly args: string[];
  /** Writes a file into the output folder: text as it is, anything else as JSON. */
  save(file: string, content: unknown): void;
  /** Progress, on standard error. */
  log(message: string): void;
}
