import type { Micros } from "@weir/dccp";
import type { EncoderControl, Rendition } from "@weir/media";
import { type Scheduler, Task } from "../scheduler.ts";
import { TokenBucket } from "../token-bucket.ts";
import { type Demand, Ladder } from "./ladder.ts";

/** A keyframe that has not come by now is asked for again. */
const KEYFRAME_RETRY: Micros = 600_000;
/** Keyframes that a budget holds, and budgets that are remembered. */
const BUDGET = { burst: 4, kept: 4096 };
/** Demand is looked at again after this long for each viewer, and at least this often. */
const STEERING = { perViewer: 10_000, longest: 200_000 };

export interface EncoderDemandOptions {
  readonly scheduler: Scheduler;
  /** The least time between keyframes asked of one encoder. Default 500 ms. */
  readonly keyframeInterval?: Micros;
  /** Keyframes a second that one asker may cause while others watch. Default 0.25. */
  readonly maxKeyframeRequestRate?: number;
  /** Hears what the encoder throws. It must not reach the viewer whose request happened to cause it. */
  readonly onControlError?: (error: unknown) => void;
}

export interface Audience {
  /** On every node. */
  readonly viewers: number;
  demands(): Iterable<Demand>;
  /** An encoder that can start again at once has been told that it may stop. */
  onUnwatched(rendition: number): void;
}

/** Who pays for a keyframe. */
export type Asker = string | symbol;

/**
 * The one owner of what encoders are asked for: renditions, their bitrates, and keyframes.
 * Everyone else only says what they need, as often as they like.
 */
export class EncoderDemand {
  control: EncoderControl = {};
  ladder = new Ladder([]);
  readonly #options: EncoderDemandOptions;
  readonly #audience: Audience;
  readonly #steering = new Task((now) => this.#steer(now));
  readonly #budgets = new Map<Asker, TokenBucket>();
  /** By rendition: when the encoder will be asked, when it last was, and whether it has yet to answer. */
  #keyframes: { dueAt: Micros; askedAt: Micros; awaited: boolean }[] = [];
  #steeredAt: Micros = -Infinity;

  constructor(audience: Audience, options: EncoderDemandOptions) {
    this.#audience = audience;
    this.#options = options;
  }

  /** The encoder is new, or makes other renditions. */
  begin(renditions: readonly Rendition[], control: EncoderControl): void {
    this.control = control;
    this.ladder = new Ladder(
      renditions.map((one) => (control.setBitrate ? one : { ...one, minBitrate: undefined })),
    );
    this.#keyframes = renditions.map(() => ({ dueAt: Infinity, askedAt: -Infinity, awaited: false }));
    this.onChange();
  }

  /** Someone's demand has changed. */
  onChange(): void {
    const spacing = Math.min(STEERING.longest, STEERING.perViewer * this.#audience.viewers);
    this.#options.scheduler.hasten(this.#steering, this.#steeredAt + spacing);
  }

  /**
   * Returns when the encoder is asked; `Infinity` if it cannot be, or the asker's budget is spent.
   * Another node has no `asker`: it holds its own viewers to their budgets.
   */
  needKeyframe(rendition: number, now: Micros, asker?: Asker): Micros {
    const keyframe = this.#keyframes[rendition];
    if (!keyframe || !this.control.requestKeyframe) return Infinity;
    if (keyframe.awaited && now - keyframe.askedAt < KEYFRAME_RETRY) return keyframe.askedAt;
    if (keyframe.dueAt === Infinity && this.#mayCause(asker, now)) {
      keyframe.dueAt = Math.max(now, keyframe.askedAt + (this.#options.keyframeInterval ?? 500_000));
      this.#options.scheduler.hasten(this.#steering, keyframe.dueAt);
    }
    return keyframe.dueAt;
  }

  /** Whatever caused it, it serves all who wait. */
  onKeyframe(rendition: number): void {
    const keyframe = this.#keyframes[rendition];
    if (keyframe) Object.assign(keyframe, { dueAt: Infinity, awaited: false });
  }

  close(): void {
    this.#options.scheduler.retire(this.#steering);
  }

  /** A keyframe costs everyone on the rendition. */
  #mayCause(asker: Asker | undefined, now: Micros): boolean {
    if (asker === undefined || this.#audience.viewers <= 1) return true;
    const budgets = this.#budgets;
    const budget =
      budgets.get(asker) ?? new TokenBucket(this.#options.maxKeyframeRequestRate ?? 0.25, BUDGET.burst);
    budgets.set(asker, budget);
    if (budgets.size > BUDGET.kept) budgets.delete(budgets.keys().next().value as Asker);
    return budget.take(now);
  }

  #steer(now: Micros): void {
    const { control, ladder } = this;
    this.#steeredAt = now;
    try {
      // The rate comes first, so that a keyframe is sized for the viewer who asked for it.
      this.#options.scheduler.hasten(this.#steering, ladder.steer(this.#audience.demands(), control, now));
      for (const [rendition, keyframe] of this.#keyframes.entries()) {
        if (control.setWatched && control.requestKeyframe && !ladder.watched.includes(rendition)) {
          this.#audience.onUnwatched(rendition);
        }
        if (keyframe.dueAt <= now) {
          Object.assign(keyframe, { dueAt: Infinity, askedAt: now, awaited: true });
          control.requestKeyframe?.(rendition);
        }
        this.#options.scheduler.hasten(this.#steering, keyframe.dueAt);
      }
    } catch (error) {
      this.#options.onControlError?.(error);
    }
  }
}
