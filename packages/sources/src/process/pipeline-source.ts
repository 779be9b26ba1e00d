import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, RetryDelay } from "@weir/session";
import { Need } from "../need.ts";
import type { Source, SourceDetails, SourceSink } from "../source.ts";
import { lagReport } from "./lag-report.ts";
import { lossReport } from "./loss-report.ts";
import { type PipelineOutput, systemMicros, type ToPipeline } from "./messages.ts";
import type { PipelineProcess } from "./pipeline-process.ts";

const RETRY_MS = { first: 250, longest: 4000, healthyAfter: 5000 };

/** Where an input puts its pipelines, one at a time. */
export interface PipelineOutlet {
  readonly sink: SourceSink;
  /** Aborts when the source is closed. */
  readonly signal: AbortSignal;
  readonly need: Need;
  /** Takes over from the one before. Resolves when it has ended: with the cause, if it failed. */
  play(pipeline: PipelineProcess): Promise<string | undefined>;
}

export interface Input {
  /** Settles when the input is over, or soon after the outlet's signal aborts. */
  play(outlet: PipelineOutlet): Promise<void>;
  /** Called once, whether or not the input was played. */
  close?(): void | Promise<void>;
}

/** The source that every input becomes. What viewers have asked for outlives its pipelines. */
export class PipelineSource implements Source, SourceDetails {
  passesThrough = false;
  readonly #input: Input;
  readonly #closing = new AbortController();
  /** The latest order of each kind, and for each rendition. */
  readonly #orders = new Map<string, ToPipeline>();
  readonly #need = new Need();
  /** Absent between two. */
  #pipeline: PipelineProcess | undefined;
  #catalog = "";
  #playing: Promise<void> | undefined;
  #inputClosed: Promise<unknown> | undefined;

  constructor(input: Input) {
    this.#input = input;
  }

  get heardAt(): number | undefined {
    return this.#pipeline?.heardAt;
  }

  get isResting(): boolean {
    return !this.#need.isNeeded && !(this.passesThrough && this.#pipeline);
  }

  get requestKeyframe(): Source["requestKeyframe"] {
    return this.passesThrough
      ? undefined
      : (rendition) => this.#pipeline?.send({ type: "keyframe", rendition });
  }

  setBitrate(rendition: number, bitrate: number): void {
    this.#order(`bitrate ${rendition}`, { type: "bitrate", rendition, bitrate });
  }

  setWatched(renditions: readonly number[]): void {
    this.#order("watched", { type: "watched", renditions });
  }

  setNeeded(isNeeded: boolean): void {
    this.#order("needed", { type: "needed", isNeeded });
    this.#need.set(isNeeded);
  }

  setRecorded(isRecorded: boolean): void {
    this.#order("recorded", { type: "recorded", isRecorded });
  }

  start(sink: SourceSink): void {
    if (this.#playing) throw new Error("a source can feed only one broadcast");
    const { signal } = this.#closing;
    const onLost = lossReport(sink);
    const play: PipelineOutlet["play"] = (pipeline) => {
      const onFrame = lagReport(sink);
      return this.#play(pipeline, (output) => {
        if ("frame" in output) onFrame(output.frame.timestamp);
        if (output.type === "lost") onLost(output.pictures);
        else this.#onOutput(output, sink);
      });
    };
    this.#playing = this.#input
      .play({ sink, signal, need: this.#need, play })
      .finally(() => this.#closeInput())
      .then(
        () => void (signal.aborted || sink.end()),
        (error) =>
          void (signal.aborted || sink.end(error instanceof Error ? error : new Error(messageOf(error)))),
      );
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#closeInput();
    await this.#playing;
  }

  #closeInput(): Promise<unknown> {
    this.#inputClosed ??= Promise.all([this.#pipeline?.kill(), this.#input.close?.()]);
    return this.#inputClosed;
  }

  #order(subject: string, order: ToPipeline): void {
    this.#orders.set(subject, order);
    this.#pipeline?.send(order);
  }

  async #play(
    pipeline: PipelineProcess,
    listener: (output: PipelineOutput) => void,
  ): Promise<string | undefined> {
    void this.#pipeline?.kill();
    this.#pipeline = pipeline;
    if (this.#closing.signal.aborted) void pipeline.kill();
    for (const order of [...this.#orders.values(), { type: "play" } as const]) pipeline.send(order);
    pipeline.listen(listener);
    const cause = await pipeline.ended;
    if (this.#pipeline === pipeline) this.#pipeline = undefined;
    return cause;
  }

  #onOutput(output: Exclude<PipelineOutput, { type: "lost" }>, sink: SourceSink): void {
    if (output.type === "video") sink.pushVideo(output.frame, output.rendition);
    else if (output.type === "audio") sink.pushAudio(output.frame);
    else if (output.type === "log") sink.log?.[output.level]({}, output.message);
    else this.#onCatalog(output, sink);
  }

  /** Every pipeline gives one, once its input decodes. */
  #onCatalog({ catalog, copied, origin }: PipelineOutput & { type: "catalog" }, sink: SourceSink): void {
    sink.setOffline?.(false);
    if (origin !== undefined) sink.setClock?.(systemMicros() - origin);
    const text = JSON.stringify([catalog, copied]);
    if (text === this.#catalog) return;
    this.#catalog = text;
    this.passesThrough = copied;
    sink.setCatalog(catalog);
  }
}

/** An input that is started again whenever it ends, for ever. `label` names it in the log. */
export function restarting(label: string, first: PipelineProcess, start: () => PipelineProcess): Input {
  return {
    async play({ sink, signal, play }): Promise<void> {
      const { log } = sink;
      let wasOpen = false;
      let lastCause: string | undefined;
      const delay = new RetryDelay(RETRY_MS);
      for (let pipeline = first; ; pipeline = start()) {
        const startedAt = performance.now();
        pipeline.opened.then(
          () => {
            wasOpen = true;
            log?.info({ input: label }, "input connected");
          },
          () => {},
        );
        const cause = (await play(pipeline)) ?? "the stream ended";
        signal.throwIfAborted();
        sink.setOffline?.(true);
        if (wasOpen || cause !== lastCause) log?.warn({ input: label, cause }, "input lost; reconnecting");
        lastCause = cause;
        const lastedMs = wasOpen ? performance.now() - startedAt : 0;
        wasOpen = false;
        await sleep(delay.next(lastedMs), undefined, { signal });
      }
    },
    close: () => first.kill(),
  };
}

/** An input that is played once. `fail` throws the error for a cause. */
export function once(pipeline: PipelineProcess, fail: (cause: string) => never): Input {
  return {
    async play(outlet): Promise<void> {
      const cause = await outlet.play(pipeline);
      if (cause !== undefined) fail(cause);
    },
    close: () => pipeline.kill(),
  };
}
