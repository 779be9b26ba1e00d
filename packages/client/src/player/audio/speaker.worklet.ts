import { worklet } from "../../worker/worklet-scope.ts";
import type { SpeakerReport } from "../messages.ts";
import { type AudioChunk, JitterBuffer } from "./jitter-buffer.ts";

/** Blocks are rendered in bursts. A prime, so that reports come from every place in a burst. */
const BLOCKS_PER_REPORT = 13;

/** Its first message is a port to the worker, and its last is null. In between, the page's thread plays no part. */
class SpeakerProcessor extends worklet.AudioWorkletProcessor {
  readonly #buffer = new JitterBuffer();
  #worker: MessagePort | undefined;
  #blocks = 0;
  #closed = false;

  constructor() {
    super();
    this.port.onmessage = ({ data: port }: MessageEvent<MessagePort | null>) => {
      this.#closed = !port;
      if (!port) for (const open of [this.#worker, this.port]) open?.close();
      this.#worker = port ?? undefined;
      if (port) port.onmessage = ({ data }: MessageEvent<AudioChunk>) => this.#buffer.write(data);
    };
  }

  process(_inputs: unknown, [[left, right]]: [[Float32Array, Float32Array]]): boolean {
    const buffer = this.#buffer;
    buffer.render(left, right, worklet.currentFrame);
    if (this.#blocks++ % BLOCKS_PER_REPORT === 0) {
      this.#worker?.postMessage({
        renderedTo: worklet.currentFrame + left.length,
        played: buffer.played,
        concealed: buffer.concealed,
        lateness: buffer.lateness,
      } satisfies SpeakerReport);
    }
    // A processor that never says it has finished is kept for as long as its context.
    return !this.#closed;
  }
}

worklet.registerProcessor("weir-speaker", SpeakerProcessor);
