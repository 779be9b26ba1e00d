import { resumeOnGesture } from "../../worker/autoplay.ts";
import { inline, scriptUrl } from "../../worker/inline.ts";
import { SAMPLE_RATE } from "../../worker/sample-rate.ts";
import type { ToWatcher } from "../messages.ts";

/** A context that is allowed to start has done so, and knows its latency, this soon after a change. */
const START_MS = 500;
const STARTING_CHECK_MS = 30;
const CHECK_MS = 1000;

export interface SpeakerListener {
  send(message: ToWatcher, transfer?: Transferable[]): void;
  /** `blocked` may have changed. */
  onChange(): void;
}

/** The page's end of the sound: an AudioContext, which exists only while there is something to hear. */
export class Speaker {
  /** The browser will make no sound until the user does something. */
  blocked = false;
  readonly #context = new AudioContext({ sampleRate: SAMPLE_RATE, latencyHint: "interactive" });
  readonly #gain: GainNode;
  readonly #listener: SpeakerListener;
  readonly #closing = new AbortController();
  #changedAt = performance.now();
  #timer: ReturnType<typeof setTimeout>;

  constructor(volume: number, listener: SpeakerListener) {
    this.#listener = listener;
    this.#gain = new GainNode(this.#context, { gain: volume });
    const { signal } = this.#closing;
    resumeOnGesture(this.#context, signal);
    this.#context.addEventListener("statechange", () => this.#onStateChange(), { signal });
    this.#timer = setTimeout(() => this.#check(), STARTING_CHECK_MS);
    this.#connect().catch((error: unknown) => signal.aborted || reportError(error));
  }

  set volume(volume: number) {
    this.#gain.gain.setTargetAtTime(volume, this.#context.currentTime, 0.015);
  }

  close(): void {
    this.#closing.abort();
    clearTimeout(this.#timer);
    this.#listener.send({ type: "output", latency: undefined });
    void this.#context.close();
  }

  async #connect(): Promise<void> {
    await this.#context.audioWorklet.addModule(scriptUrl(inline("./speaker.worklet.ts")));
    if (this.#closing.signal.aborted) return;
    const node = new AudioWorkletNode(this.#context, "weir-speaker", {
      numberOfInputs: 0,
      outputChannelCount: [2],
    });
    node.connect(this.#gain).connect(this.#context.destination);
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
