import type { Micros } from "@weir/dccp";

/** The encoder may run this far ahead of its rate, as for a keyframe, before frames are skipped. */
const MAX_DEBT: Micros = 200_000;
const REVIEW_INTERVAL: Micros = 2_000_000;
/** Skipping more than this share of frames looks worse than a smaller picture. */
const MAX_SKIPPED = 0.25;
const SCALES = [1, 3 / 4, 1 / 2, 3 / 8, 1 / 4];
/** A size that failed is tried again at this many times the rate, or after a wait that doubles each time. */
const RECOVERY = 1.6;
const FIRST_RETRY: Micros = 20_000_000;

/** Holds an encoder to its rate when it cannot do so alone: by skipping frames, and then by shrinking them. */
export class Governor {
  /** Bits per second. */
  bitrate: number;
  /** Bits made and not yet paid for. */
  #debt = 0;
  #paidAt: Micros | undefined;
  #period: { start: Micros; offered: number; skipped: number } | undefined;
  /** One for each step down. */
  readonly #failures: { bitrate: number; retryAt: Micros }[] = [];
  #retryAfter = FIRST_RETRY;

  constructor(bitrate: number) {
    this.bitrate = bitrate;
  }

  /** Of the width and the height. */
  get scale(): number {
    return SCALES[this.#failures.length] as number;
  }

  onEncoded(bytes: number): void {
    this.#debt += 8 * bytes;
  }

  /** Whether to encode the frame that was just captured. */
  admit(now: Micros, encoderBusy: boolean): boolean {
    const paid = (this.bitrate * (now - (this.#paidAt ?? now))) / 1e6;
    const limit = (this.bitrate * MAX_DEBT) / 1e6;
    // The cap keeps one huge frame, or a sudden fall in the rate, from freezing the picture for long.
    this.#debt = Math.max(0, Math.min(2 * limit, this.#debt) - paid);
    this.#paidAt = now;
    const admitted = !encoderBusy && this.#debt <= limit;
    this.#period ??= { start: now, offered: 0, skipped: 0 };
    this.#period.offered++;
    if (!admitted) this.#period.skipped++;
    if (now - this.#period.start >= REVIEW_INTERVAL) {
      this.#review(this.#period.skipped / this.#period.offered, now);
      this.#period = undefined;
    }
    return admitted;
  }

  #review(skipped: number, now: Micros): void {
    const last = this.#failures.at(-1);
    if (skipped > MAX_SKIPPED && this.#failures.length < SCALES.length - 1) {
      this.#failures.push({ bitrate: this.bitrate, retryAt: now + this.#retryAfter });
    } else if (last && skipped === 0 && (this.bitrate >= RECOVERY * last.bitrate || now >= last.retryAt)) {
      this.#failures.pop();
      this.#retryAfter = now >= last.retryAt ? Math.min(2 * this.#retryAfter, 8 * FIRST_RETRY) : FIRST_RETRY;
    }
  }
}
