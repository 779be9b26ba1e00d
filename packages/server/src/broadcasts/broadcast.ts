import type { EventEmitter } from "node:events";
import type { Catalog, Frame } from "@weir/media";

export interface BroadcastEvents {
  /** Once. `error` says why, if the source failed or another publisher took the name. */
  end: [error: Error | undefined];
}

export interface PushBroadcastEvents extends BroadcastEvents {
  /** A viewer has joined or lost its picture. Rate-limited. Listen only if you can make a keyframe. */
  keyframe: [rendition: number];
  /** Bits per second that viewers can take. Only for renditions that state a `minBitrate`. */
  bitrate: [bitrate: number, rendition: number];
  /** The renditions that have viewers. The others need not be encoded. */
  watched: [renditions: readonly number[]];
}

export interface Broadcast<Events extends Record<keyof Events, unknown[]> = BroadcastEvents>
  extends EventEmitter<Events> {
  readonly name: string;
  /** On every node. */
  readonly viewers: number;
  /** Stops the source and frees the name. Viewers are told, unless another broadcast takes it at once. */
  close(): Promise<void>;
}

/** A broadcast that you feed with encoded frames, in real time. */
export interface PushBroadcast extends Broadcast<PushBroadcastEvents> {
  /** Call it before the first frame, and again when the tracks change. */
  setCatalog(catalog: Catalog): void;
  /** The broadcast keeps `frame.data`, so do not reuse it. */
  pushVideo(frame: Frame, rendition?: number): void;
  pushAudio(frame: Omit<Frame, "key">): void;
}
