import type { EncoderControl, FrameSink } from "@weir/media";

/** The part of a logger, such as pino's, that sources use. */
export interface SourceLog {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
}

/** Someone who wants to send to a source that listens. */
export interface IncomingPublisher {
  readonly key: string | undefined;
  readonly address: string;
  /** Whether the listener is bound to loopback, or has a key of its own that this one matched. */
  readonly trusted: boolean;
  /** Sends this publisher away. The server calls it if `closeOnExpiry` is set, when the key runs out. */
  dismiss?(): void;
}

export interface SourceSink extends FrameSink {
  readonly log?: SourceLog;
  /** The server's access check, which rejects to refuse. A source that listens asks it about every publisher, and makes the call that it resolves with once that one has gone. */
  authorize?(publisher: IncomingPublisher): Promise<(() => void) | undefined>;
  /** Says that its input has gone away and may return, or is back. One that is only still is not offline. */
  setOffline?(offline: boolean): void;
  /** Says, before the first frame, which timestamp is the present. Otherwise that frame is taken to be, however late it is. */
  setClock?(timestamp: number): void;
  /** Says that it had no time for so many more pictures, for the metrics. */
  countLostPictures?(count: number): void;
  /** Says that it has fallen so much further behind real time, for the metrics. */
  countLag?(seconds: number): void;
  /** The source has nothing more to give: it ran out, or it failed with `error`. */
  end(error?: Error): void;
}

/** Where a broadcast's frames come from. */
export interface Source extends EncoderControl {
  /** Called once. The source sets the catalog, then pushes frames in real time. */
  start(sink: SourceSink): void;
  /** Whether anyone, on any node, watches, records or otherwise takes it. Called just after `start`, and at each change. */
  setNeeded?(isNeeded: boolean): void;
  close(): void | Promise<void>;
}

/** What Weir's own sources tell the server besides. */
export interface SourceDetails {
  /** Its video is the sender's own, in one size. */
  readonly passesThrough?: boolean;
  /** It makes no frames while nobody needs it, so its last ones are out of date. */
  readonly isResting?: boolean;
  /** By `performance.now()`. A source that nobody watches may hear its sender, and push nothing. */
  readonly heardAt?: number;
  /** While it is recorded, on any node, it passes on what comes late, where it would skip to the present. */
  setRecorded?(isRecorded: boolean): void;
}
