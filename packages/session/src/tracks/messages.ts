import type { Micros, QuickStartPhase } from "@weir/dccp";
import { type Catalog, LIMITERS, type Limiter, MAX_RENDITIONS } from "@weir/media";
import * as v from "valibot";
import { defineMessage, integerBetween, type MessageType, numberBetween, textUpTo } from "../control.ts";
import { type FlowSpec, Port } from "../flow.ts";
import { MAX_LATENCY, UNLIMITED } from "./bounds.ts";

/** The RTT floors are about one video frame, and five audio frames: neither flow is smooth on a finer scale. */
export function flowSpecs(sender: "server" | "client"): { video: FlowSpec; audio: FlowSpec } {
  const watching = sender === "server";
  return {
    video: { port: watching ? Port.watchVideo : Port.publishVideo, ccid: 3, rttFloor: 40_000 },
    audio: { port: watching ? Port.watchAudio : Port.publishAudio, ccid: 4, rttFloor: 100_000 },
  };
}

const time = numberBetween(-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
const nonNegative = numberBetween(0, Number.MAX_SAFE_INTEGER);
const bitrate = numberBetween(1, 1e9);
const rendition = integerBetween(0, MAX_RENDITIONS - 1);
const epoch = integerBetween(0, 255);
const limitedBy = v.picklist([...LIMITERS, "source", "size", "viewers"]);
const side = integerBetween(1, UNLIMITED);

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

export interface Announcement {
  /** Frames name the catalog that describes them by this. */
  readonly epoch: number;
  readonly catalog: Catalog;
  /** The time of day, in microseconds since 1970, at which their timestamps are 0. */
  readonly origin: Micros;
  /** Of the first frame of sound. */
  readonly audioNumber: number;
  /** Present where they do not go on from the last ones: the timestamp from which to play. */
  readonly start?: Micros | undefined;
}

/** Sender to receiver. */
export const CatalogMessage: MessageType<Announcement> = defineMessage(
  "catalog",
  v.object({
    epoch,
    catalog: CatalogSchema,
    origin: time,
    audioNumber: integerBetween(0, 0xffff),
    start: v.optional(time),
  }),
);

/** Where a viewer stands in a broadcast's time. */
export interface Timeline {
  /** The server's clock, as its pongs give it, when this was sent. With `clockOffset` added, it is the time of day. */
  readonly sentAt: Micros;
  readonly clockOffset: Micros;
  /** How long the server holds everything back, and how far this viewer is behind that live edge. */
  readonly delay: Micros;
  readonly behind: Micros;
  /** How far behind it may go, and how far back the past that is kept began when this was sent. */
  readonly rewind: Micros;
  readonly past: Micros;
}

/** Server to viewer: before each catalog, and when any of it changes other than by time passing. */
export const TimelineMessage: MessageType<Timeline> = defineMessage(
  "timeline",
  v.object({
    sentAt: time,
    clockOffset: time,
    delay: nonNegative,
    behind: nonNegative,
    rewind: nonNegative,
    past: nonNegative,
  }),
);

/** Server to viewer, each second without a picture from a source that is there. */
export const StillMessage: MessageType<object> = defineMessage("still", v.object({}));

export interface Seek {
  /** The time of day to play from, or null for the live edge. */
  readonly time: Micros | null;
  /** The viewer will show that moment's picture, and stop. */
  readonly paused: boolean;
}

/** Viewer to server. */
export const SeekMessage: MessageType<Seek> = defineMessage(
  "seek",
  v.object({ time: v.nullable(time), paused: v.boolean() }),
);

/** What a viewer that connects again already has: the time of day of its last picture, sound and cue. */
export interface Bookmark {
  readonly video?: Micros | undefined;
  readonly rendition: number;
  readonly audio?: Micros | undefined;
  readonly cue?: Micros | undefined;
  /** As in its last `Timeline`. */
  readonly behind: Micros;
}

export const BookmarkSchema: v.GenericSchema<unknown, Bookmark> = v.object({
  video: v.optional(time),
  rendition,
  audio: v.optional(time),
  cue: v.optional(time),
  behind: nonNegative,
});

/** Receiver to sender: the decoder has lost its place. A viewer has one rendition at a time, whatever it names. */
export const KeyframeMessage: MessageType<{ rendition: number }> = defineMessage(
  "keyframe",
  v.object({ rendition }),
);

/** What a broadcast's viewers want of the renditions in one of its publisher's catalogs. */
export interface ViewerDemand {
  readonly epoch: number;
  readonly watched: readonly number[];
  /** For each rendition, in bits per second. */
  readonly bitrates: readonly number[];
}

/** Server to publisher. */
export const DemandMessage: MessageType<ViewerDemand> = defineMessage(
  "demand",
  v.object({
    epoch,
    watched: v.pipe(v.array(rendition), v.maxLength(MAX_RENDITIONS)),
    bitrates: v.pipe(v.array(bitrate), v.maxLength(MAX_RENDITIONS)),
  }),
);

/** What a viewer has a use for. */
export interface Tuning {
  /** Its extra buffer, in microseconds. */
  readonly latency: number;
  /** Whether it wants `sender` messages. */
  readonly stats: boolean;
  /** Against the other pictures on its link. */
  readonly priority: number;
  /** Of its box on screen, in device pixels. With 0 it wants no picture. */
  readonly width: number;
  readonly height: number;
  /** The tallest rendition that it wants. */
  readonly maxHeight: number;
  /** On `standby` it is not heard just now, and is sent only if that costs the other pictures nothing. */
  readonly audio: "on" | "standby" | "off";
}

export const UNTUNED: Tuning = {
  latency: 0,
  stats: false,
  priority: 1,
  width: UNLIMITED,
  height: UNLIMITED,
  maxHeight: UNLIMITED,
  audio: "on",
};

/** Viewer to server. */
export const TuneMessage: MessageType<Tuning> = defineMessage(
  "tune",
  v.object({
    latency: numberBetween(0, MAX_LATENCY),
    stats: v.boolean(),
    priority: numberBetween(0.001, 1000),
    width: integerBetween(0, UNLIMITED),
    height: integerBetween(0, UNLIMITED),
    maxHeight: numberBetween(1, UNLIMITED),
    audio: v.picklist(["on", "standby", "off"]),
  }),
);

/** The sender's view of the video flow, which all of a session's pictures share. */
export interface LinkStats {
  /** TFRC's ceiling, in bytes per second. */
  readonly allowedRate: number;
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
}

/**
 * Why a picture is no better. Either a limiter of the link's rate, or:
 * - `source`: it has the best that there is.
 * - `size`: it has the best that its size on screen, or its `max-height`, calls for.
 * - `viewers`: a publisher sends all that its viewers can take.
 */
export type LimitedBy = Limiter | "source" | "size" | "viewers";

/** The sender's view of one attachment's picture. */
export interface PictureStats {
  /** Its share of the rate chosen under the ceiling, in bytes per second. */
  readonly targetRate: number;
  readonly rendition: number;
  readonly framesDropped: number;
  readonly limitedBy: LimitedBy;
}

export type SenderStats = LinkStats & PictureStats;

/** Server to client, for the session: the link, and the picture of each attachment that asked. */
export const SenderMessage: MessageType<LinkStats & { pictures: (PictureStats & { to: number })[] }> =
  defineMessage(
    "sender",
    v.object({
      allowedRate: v.number(),
      rtt: v.number(),
      queueDelay: v.number(),
      lossEventRate: v.number(),
      weight: v.number(),
      quickStart: textUpTo(32) as v.GenericSchema<unknown, QuickStartPhase>,
      quickStartRate: v.number(),
      pictures: v.array(
        v.object({
          to: v.number(),
          targetRate: v.number(),
          rendition,
          framesDropped: v.number(),
          limitedBy,
        }),
      ),
    }),
  );

/** What has befallen a player since its last report. */
export interface PlaybackReport {
  /** Once: from its request to its first picture. */
  readonly firstFrame?: Micros | undefined;
  readonly frozen: Micros;
  readonly audioGap: Micros;
}

/** Viewer to server. */
export const PlaybackMessage: MessageType<PlaybackReport> = defineMessage(
  "playback",
  v.object({ firstFrame: v.optional(nonNegative), frozen: nonNegative, audioGap: nonNegative }),
);

export type UplinkReport = Pick<
  SenderStats,
  "allowedRate" | "targetRate" | "queueDelay" | "framesDropped" | "limitedBy"
>;

/** Publisher to server, for display: what only the sender knows. */
export const UplinkMessage: MessageType<UplinkReport> = defineMessage(
  "uplink",
  v.object({
    allowedRate: nonNegative,
    targetRate: nonNegative,
    queueDelay: nonNegative,
    framesDropped: nonNegative,
    limitedBy,
  }),
);
