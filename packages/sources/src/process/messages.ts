import type { Catalog, Frame } from "@weir/media";
import type { Rung } from "../ladder.ts";
import type { SourceOptions } from "../options.ts";

/** Something for FFmpeg's demuxers to read. */
export interface ContainerInput {
  readonly kind: "container";
  readonly url: string;
  /** By default it is recognised. */
  readonly format?: string;
  /** FFmpeg's own options. They name the only protocols that it may open. */
  readonly flags: { readonly protocol_whitelist: string } & Readonly<Record<string, string>>;
  /** Its sender sets the pace. Otherwise it is a recording, which waits for `play`. */
  readonly live: boolean;
  readonly loop?: boolean;
}

/** Encoded pictures that are sent in one by one, to be made smaller. */
export interface FramesInput {
  readonly kind: "frames";
  /** As WebCodecs names it. */
  readonly codec: string;
  readonly rungs: readonly Rung[];
  /** Frames from one keyframe to the next. */
  readonly keyframeEvery?: number;
}

/** A keyframe and those that follow it. The last is sent back as one frame of video, in JPEG. */
export interface StillInput {
  readonly kind: "still";
  readonly codec: string;
  readonly frames: readonly Frame[];
}

export interface Job {
  readonly input: ContainerInput | FramesInput | StillInput | { readonly kind: "test" };
  readonly options: SourceOptions;
  /** The operator chose the input, so it gets higher limits than a stranger's. */
  readonly trusted: boolean;
}

/** Pixels in a decoded picture, and the resident bytes of its process. */
export function limitsOf({ trusted }: Pick<Job, "trusted">): { pixels: number; memory: number } {
  return trusted ? { pixels: 8192 * 4352, memory: 3e9 } : { pixels: 4096 * 2304, memory: 1e9 };
}

export const HEARTBEAT_MS = 500;

/** A steady clock that all processes share. */
export function systemMicros(): number {
  return Number(process.hrtime.bigint()) / 1000;
}

export type ToPipeline =
  | { readonly type: "job"; readonly job: Job }
  | { readonly type: "play" }
  | { readonly type: "needed"; readonly isNeeded: boolean }
  | { readonly type: "keyframe"; readonly rendition: number }
  | { readonly type: "bitrate"; readonly rendition: number; readonly bitrate: number }
  | { readonly type: "watched"; readonly renditions: readonly number[] }
  | { readonly type: "recorded"; readonly isRecorded: boolean }
  | { readonly type: "frame"; readonly frame: Frame };

/** What a pipeline makes. */
export type PipelineOutput =
  | {
      readonly type: "catalog";
      readonly catalog: Catalog;
      readonly copied: boolean;
      /** In a live input's first: the `systemMicros` at which its timestamps were 0. */
      readonly origin?: number | undefined;
    }
  | { readonly type: "video"; readonly frame: Frame; readonly rendition: number }
  | { readonly type: "audio"; readonly frame: Frame }
  /** Pictures that it had no time to decode or encode. */
  | { readonly type: "lost"; readonly pictures: number }
  /** For the log. Each comes once. */
  | { readonly type: "log"; readonly level: "info" | "warn"; readonly message: string };

export type FromPipeline =
  | PipelineOutput
  | { readonly type: "loaded" | "opened" }
  | { readonly type: "heartbeat"; readonly memory: number; readonly heard: boolean }
  | { readonly type: "end"; readonly cause?: string };
