import type { LadderEncoder } from "../encode/ladder-encoder.ts";
import type { Decoding } from "./decoding.ts";

const WINDOW_MS = 150;
/** An input that still runs ahead of the clock after this long is shown all the same. */
const MAX_CATCH_UP_MS = 3000;

/** Hands on a live input as it arrives, so that its own clock sets the pace and no delay builds up. */
export async function relayLive({ format, packets }: Decoding, encoder: LadderEncoder): Promise<void> {
  const backlog = new Backlog();
  encoder.setFormat(format);
  try {
    for await (const packet of packets) {
      if (backlog.includes(packet.timestamp)) continue;
      if (packet.kind === "sound") encoder.pushSound(packet.samples, packet.timestamp);
      else encoder.pushPicture(packet.picture, packet.timestamp);
    }
  } finally {
    encoder.pause();
  }
}

/** ffmpeg studies an input for a while, then gives all of that in a rush. Viewers get the live edge. */
class Backlog {
  #deadline: number | undefined;
  #window: { began: number; timestamp: number } | undefined;
  #over = false;

  includes(timestamp: number): boolean {
    if (this.#over) return false;
    const now = performance.now();
    this.#deadline ??= now + MAX_CATCH_UP_MS;
    this.#window ??= { began: now, timestamp };
    const elapsed = now - this.#window.began;
    if (elapsed < WINDOW_MS) return true;
    this.#over = (timestamp - this.#window.timestamp) / 1000 < 1.5 * elapsed || now > this.#deadline;
    this.#window = { began: now, timestamp };
    return !this.#over;
  }
}
