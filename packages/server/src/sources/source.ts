import type { EncoderControl, FrameSink } from "@weir/media";

export interface SourceSink extends FrameSink {
  /** The source has nothing more to give: it ran out, or it failed with `error`. */
  end(error?: Error): void;
}

/** Where a broadcast's frames come from. */
export interface Source extends EncoderControl {
  /** Called once. The source sets the catalog, then pushes frames in real time. */
  start(sink: SourceSink): void;
  close(): void | Promise<void>;
}
