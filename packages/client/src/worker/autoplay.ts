/** Touch counts as a gesture only as it ends. */
const GESTURES = ["pointerup", "touchend", "keydown"];

/** Starts a context that the autoplay policy held back, as soon as the user does anything on the page. */
export function resumeOnGesture(context: AudioContext, signal: AbortSignal): void {
  // A refusal leaves it as it was, to be tried at the next gesture.
  const resume = (): unknown => context.state === "running" || context.resume().catch(() => {});
  for (const gesture of GESTURES) addEventListener(gesture, resume, { capture: true, signal });
}
