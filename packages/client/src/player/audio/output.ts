import { inline, scriptUrl } from "../../inline.ts";
import { SAMPLE_RATE } from "../../worker/sample-rate.ts";

export interface AudioOutput {
  readonly context: AudioContext;
  /** The speaker's worklet is there. */
  readonly loaded: Promise<void>;
}

let output: AudioOutput | undefined;
let users = 0;

/** The one AudioContext of a page's players. It is never closed, since tracks that were handed out belong to it. */
export function sharedOutput(): AudioOutput {
  if (output) return output;
  const context = new AudioContext({ sampleRate: SAMPLE_RATE, latencyHint: "interactive" });
  output = { context, loaded: context.audioWorklet.addModule(scriptUrl(inline("./speaker.worklet.ts"))) };
  return output;
}

/** Keeps the sound card running until `signal` aborts. */
export function holdOutput(signal: AbortSignal): void {
  const { context } = sharedOutput();
  users++;
  // Otherwise an iPhone's ring switch silences Web Audio. A page that has chosen, or that captures, is left alone.
  const { audioSession } = navigator as { audioSession?: { type: string } };
  if (audioSession?.type === "auto" && !isCapturing) audioSession.type = "playback";
  // Where the autoplay policy forbids it, this waits.
  context.resume().catch(() => {});
  signal.addEventListener("abort", () => {
    if (--users > 0) return;
    context.suspend().catch(() => {});
    releaseSession();
  });
}

let isCapturing = false;

/** `playback` would cut the microphone off. */
export function onCapture(): void {
  isCapturing = true;
  releaseSession();
}

function releaseSession(): void {
  const { audioSession } = navigator as { audioSession?: { type: string } };
  if (audioSession?.type === "playback") audioSession.type = "auto";
}
