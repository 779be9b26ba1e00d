import { messageOf } from "@weir/session";
import type { Source, SourceSink } from "../source.ts";
import { loadCodecs } from "./codecs.ts";
import { checkLadderOptions, type LadderOptions } from "./ladder.ts";
import { LadderEncoder } from "./ladder-encoder.ts";

/** Something that yields raw pictures and sound. */
export interface RawInput {
  /** Feeds `encoder` in real time. Settles when the input is over, or soon after `signal` aborts. */
  play(encoder: LadderEncoder, signal: AbortSignal, sink: SourceSink): Promise<void>;
  /** Called once, whether or not the input was played. */
  close?(): void | Promise<void>;
}

/** The source that every raw input becomes: keyframes on request, a settable rate, and a ladder. */
export class EncodedSource implements Source {
  readonly #input: RawInput;
  readonly #options: LadderOptions;
  readonly #closing = new AbortController();
  #encoder: LadderEncoder | undefined;
  #watched: readonly number[] = [];
  #playing: Promise<void> | undefined;
  #inputClosed: Promise<void> | undefined;

  constructor(input: RawInput, options: LadderOptions) {
    checkLadderOptions(options);
    this.#input = input;
    this.#options = options;
  }

  start(sink: SourceSink): void {
    if (this.#playing) throw new Error("a source can feed only one broadcast");
    const { signal } = this.#closing;
    this.#playing = this.#play(sink, signal).then(
      () => void (signal.aborted || sink.end()),
      (error) =>
        void (signal.aborted || sink.end(error instanceof Error ? error : new Error(messageOf(error)))),
    );
  }

  requestKeyframe(rendition: number): void {
    this.#encoder?.requestKeyframe(rendition);
  }

  setBitrate(rendition: number, bitrate: number): void {
    this.#encoder?.setBitrate(rendition, bitrate);
  }

  setWatched(renditions: readonly number[]): void {
    this.#watched = renditions;
    this.#encoder?.setWatched(renditions);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#encoder?.close();
    await this.#closeInput();
    await this.#playing;
  }

  #closeInput(): Promise<void> {
    this.#inputClosed ??= Promise.resolve(this.#input.close?.());
    return this.#inputClosed;
  }

  async #play(sink: SourceSink, signal: AbortSignal): Promise<void> {
    try {
      const codecs = await loadCodecs();
      if (signal.aborted) return;
      this.#encoder = new LadderEncoder(codecs, sink, this.#options);
      this.#encoder.setWatched(this.#watched);
      await this.#input.play(this.#encoder, signal, sink);
    } finally {
      this.#encoder?.close();
      await this.#closeInput();
    }
  }
}
