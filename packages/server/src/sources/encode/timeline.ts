import { PACKET_MICROS } from "./sound-encoder.ts";

export interface Beat {
  readonly kind: "picture" | "sound";
  readonly timestamp: number;
  /** When to hand it on. Like a microphone's, a packet of sound is ready only at its end. */
  readonly due: number;
}

/** The endless, ordered instants at which to sample a picture or a packet of sound. */
export function* beats(framerate: number | undefined, sound: boolean): Generator<Beat, never> {
  for (let pictures = 0, packets = 0; ; ) {
    const pictureDue = framerate ? (pictures * 1e6) / framerate : Infinity;
    const soundDue = sound ? (packets + 1) * PACKET_MICROS : Infinity;
    if (pictureDue <= soundDue) {
      pictures++;
      yield { kind: "picture", timestamp: pictureDue, due: pictureDue };
    } else {
      yield { kind: "sound", timestamp: packets++ * PACKET_MICROS, due: soundDue };
    }
  }
}
