import type { QuickStartPhase } from "@weir/dccp";
import { type Catalog, MAX_RENDITIONS } from "@weir/media";
import * as v from "valibot";
import { defineMessage, integerBetween, type MessageType, numberBetween, textUpTo } from "../control.ts";
import { type FlowSpec, Port } from "../flow.ts";

/** `watch` runs from server to client, `publish` the other way. */
export type Direction = "watch" | "publish";

/** The RTT floors are about one video frame, and five audio frames: neither flow is smooth on a finer scale. */
export function flowSpecs(direction: Direction): { video: FlowSpec; audio: FlowSpec } {
  const watching = direction === "watch";
  return {
    video: { port: watching ? Port.watchVideo : Port.publishVideo, ccid: 3, rttFloor: 40_000 },
    audio: { port: watching ? Port.watchAudio : Port.publishAudio, ccid: 4, rttFloor: 100_000 },
  };
}

const bitrate = numberBetween(1, 1e9);
const rendition = integerBetween(0, MAX_RENDITIONS - 1);
const side = integerBetween(1, 16_384);

export const CatalogSchema: v.GenericSchema<unknown, Catalog> = v.object({
  video: v.pipe(
    v.array(
      v.object({
        codec: v.pipe(v.string(), v.regex(/^[\w.-]{1,64}$/)),
        width: side,
        height: side,
        bitrate,
        minBitrate: v.optional(bitrate),
        derived: v.optional(v.boolean()),
      }),
    ),
    v.maxLength(MAX_RENDITIONS),
  ),
  audio: v.optional(
    v.object({
      codec: v.literal("opus"),
      sampleRate: integerBetween(8_000, 192_000),
      channels: integerBetween(1, 2),
      bitrate,
    }),
  ),
  muted: v.optional(v.pipe(v.array(v.picklist(["video", "audio"])), v.maxLength(2))),
});

/** Sender to receiver. Frames name the catalog that describes them by its epoch. */
export const CatalogMessage: MessageType<{ epoch: number; catalog: Catalog }> = defineMessage(
  "catalog",
  v.object({ epoch: integerBetween(0, 255), catalog: CatalogSchema }),
);

/** Receiver to sender: the decoder has lost its place. */
export const KeyframeMessage: MessageType<object> = defineMessage("keyframe", v.object({}));

/** Receiver to sender: whoever is downstream can take this many bits per second. */
export const BitrateMessage: MessageType<{ bitrate: number }> = defineMessage(
  "bitrate",
  v.object({ bitrate }),
);

export interface Tuning {
  /** Its extra buffer, in microseconds. */
  readonly latency: number;
  /** Whether it wants `sender` messages. */
  readonly stats: boolean;
  /** The tallest rendition that it wants. With 0 it wants no picture. */
  readonly maxHeight?: number | undefined;
  /** It wants no audio. */
  readonly deaf?: boolean | undefined;
}

/** Receiver to sender. */
export const TuneMessage: MessageType<Tuning> = defineMessage(
  "tune",
  v.object({
    latency: numberBetween(0, Number.MAX_VALUE),
    stats: v.boolean(),
    maxHeight: v.optional(numberBetween(0, Number.MAX_VALUE)),
    deaf: v.optional(v.boolean()),
  }),
);

/** The sender's view of the video flow. */
export interface SenderStats {
  /** TFRC's ceiling, in bytes per second. */
  readonly allowedRate: number;
  /** The rate chosen under it, in bytes per second. */
  readonly targetRate: number;
  /** Microseconds. */
  readonly rtt: number;
  /** Microseconds. */
  readonly queueDelay: number;
  readonly lossEventRate: number;
  /** How many TCP flows it counts as. */
  readonly weight: number;
  readonly quickStart: QuickStartPhase;
  /** What Quick-Start approved, in bytes per second. */
  readonly quickStartRate: number;
  readonly rendition: number;
  readonly framesDropped: number;
}

export const SenderMessage: MessageType<SenderStats> = defineMessage(
  "sender",
  v.object({
    allowedRate: v.number(),
    targetRate: v.number(),
    rtt: v.number(),
    queueDelay: v.number(),
    lossEventRate: v.number(),
    weight: v.optional(v.number(), 1),
    // A later release may add phases.
    quickStart: textUpTo(32) as v.GenericSchema<unknown, QuickStartPhase>,
    quickStartRate: v.number(),
    rendition,
    framesDropped: v.number(),
  }),
);
