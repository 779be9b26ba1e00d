import { resumeOnGesture } from "../../worker/autoplay.ts";
import { inline, scriptUrl } from "../../worker/inline.ts";
import { SAMPLE_RATE } from "../../worker/sample-rate.ts";
import type { ToWatcher } from "../messages.ts";

/** A context that is allowed to start has done so by now. */
const START_MS = 400;
const LATENCY_CHECK_MS = 1000;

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
  #timer: ReturnType<typeof setTimeout>;

  constructor(volume: number, listener: SpeakerListener) {
    this.#listener = listener;
    this.#gain = new GainNode(this.#context, { gain: volume });
    const { signal } = this.#closing;
    resumeOnGesture(this.#context, signal);
    this.#context.addEventListener("statechange", () => this.#check(), { signal });
    this.#timer = setTimeout(() => this.#check(), START_MS);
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

  /** No event tells of a change in latency, as when headphones connect. */
  #check(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), LATENCY_CHECK_MS);
    const { state, baseLatency, outputLatency } = this.#context;
    this.blocked = state !== "running";
    // Safari before 18.4 has no outputLatency.
    const latency = this.blocked ? undefined : (baseLatency + (outputLatency || 0)) * 1e6;
    this.#listener.send({ type: "output", latency });
    this.#listener.onChange();
  }
}
