import { resumeOnGesture } from "../../worker/autoplay.ts";
import type { ToWatcher } from "../messages.ts";
import { holdOutput, sharedOutput } from "./output.ts";

/** A context that is allowed to start has done so, and knows its latency, this soon after a change. */
const START_MS = 500;
const STARTING_CHECK_MS = 30;
const CHECK_MS = 1000;

export interface SpeakerListener {
  send(message: ToWatcher, transfer?: Transferable[]): void;
  /** `blocked` may have changed. */
  onChange(): void;
}

/** The page's end of the audio: a worklet, which exists only while there is something to hear. */
export class Speaker {
  /** The browser will make no audio until the user does something. */
  blocked = false;
  readonly #context = sharedOutput().context;
  readonly #gain: GainNode;
  readonly #listener: SpeakerListener;
  readonly #closing = new AbortController();
  #node: AudioWorkletNode | undefined;
  #copy: AudioNode | undefined;
  #changedAt = performance.now();
  #timer: ReturnType<typeof setTimeout>;

  constructor(volume: number, listener: SpeakerListener) {
    this.#listener = listener;
    this.#gain = new GainNode(this.#context, { gain: volume });
    const { signal } = this.#closing;
    holdOutput(signal);
    resumeOnGesture(this.#context, signal);
    this.#context.addEventListener("statechange", () => this.#onStateChange(), { signal });
    this.#timer = setTimeout(() => this.#check(), STARTING_CHECK_MS);
    this.#connect().catch((error: unknown) => signal.aborted || reportError(error));
  }

  set volume(volume: number) {
    this.#gain.gain.setTargetAtTime(volume, this.#context.currentTime, 0.015);
  }

  /** Also gets the audio, at full volume. */
  set copy(copy: AudioNode | undefined) {
    this.#copy = copy;
    if (copy) this.#node?.connect(copy);
  }

  close(): void {
    this.#closing.abort();
    clearTimeout(this.#timer);
    this.#listener.send({ type: "output", latency: undefined });
    this.#node?.port.postMessage(null);
    this.#node?.disconnect();
    this.#gain.disconnect();
  }

  async #connect(): Promise<void> {
    await sharedOutput().loaded;
    if (this.#closing.signal.aborted) return;
    const node = new AudioWorkletNode(this.#context, "weir-speaker", {
      numberOfInputs: 0,
      outputChannelCount: [2],
    });
    node.connect(this.#gain).connect(this.#context.destination);
    this.#node = node;
    this.copy = this.#copy;
    const { port1, port2 } = new MessageChannel();
    node.port.postMessage(port1, [port1]);
    this.#listener.send({ type: "speaker", port: port2 }, [port2]);
  }

  #onStateChange(): void {
    this.#changedAt = performance.now();
    this.#check();
  }

  /** No event tells of a change in latency, as when the sound card starts or headphones connect. */
  #check(): void {
    const { state, baseLatency, outputLatency } = this.#context;
    const running = state === "running";
    const starting = !(running && outputLatency) && performance.now() - this.#changedAt < START_MS;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), starting ? STARTING_CHECK_MS : CHECK_MS);
    this.blocked = !running && !starting;
    // Safari before 18.4 has no outputLatency.
    const latency = running && !starting ? (baseLatency + (outputLatency || 0)) * 1e6 : undefined;
    this.#listener.send({ type: "output", latency });
    this.#listener.onChange();
  }
}
