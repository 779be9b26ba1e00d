import type { WeirError } from "@weir/session";
import type { ConnectOptions } from "../worker/connection.ts";
import type { VideoCodec } from "./codecs.ts";
import type { PublisherStats } from "./messages.ts";

export interface PublishOptions extends ConnectOptions {
  /** Default: H.264, or VP8 in a browser that cannot encode that. */
  readonly codec?: VideoCodec;
  /** The most for the video, in bits per second. Default 2,500,000. */
  readonly bitrate?: number;
  /** Bits per second. Default 64,000. */
  readonly audioBitrate?: number;
  /** Gives up publishing, or closes the publication. */
  readonly signal?: AbortSignal;
}

export type PublicationState = "live" | "reconnecting" | "closed";

/** A broadcast from this page. It fires `statechange`. */
export interface Publication extends EventTarget {
  readonly state: PublicationState;
  /** Why it is reconnecting, or closed by itself. */
  readonly error: WeirError | undefined;
  /** Renewed five times a second. */
  readonly stats: PublisherStats;
  /** Sends `track` in place of the one of its kind, or as well if there is none. The old one is the caller's to stop. */
  replaceTrack(track: MediaStreamTrack): Promise<void>;
  /** Sends a small JSON value, which fires on each player when it shows the picture of this moment. */
  cue(data: unknown): void;
  /** Ends the broadcast. The stream's tracks are the caller's to stop. */
  close(): void;
}
