import type { Catalog, EncoderControl, Frame } from "@weir/media";
import { messageOf } from "@weir/session";
import type { Source, SourceDetails, SourceSink } from "@weir/sources";
import type { Claims } from "../access/token.ts";
import type { Logger } from "../log.ts";
import type { PushBroadcast } from "./broadcast.ts";
import type { Broadcasts } from "./broadcasts.ts";
import { LiveBroadcast } from "./live-broadcast.ts";
import type { NameLease } from "./name-lease.ts";

/** A client that has sent no frame for this long gives way to another. */
const SILENT_PUBLISHER_MS = 3000;

export interface LocalBroadcastOptions extends Pick<SourceSink, "authorize"> {
  readonly name: string;
  /** Absent if the user pushes the frames. */
  readonly source: (Source & SourceDetails) | undefined;
  /** The source is a client, such as a WHIP publisher, so viewers wait for it to come back. */
  readonly mayReturn: boolean;
  readonly claims?: Claims | undefined;
  readonly broadcasts: Broadcasts;
  readonly log: Logger;
  onStopped(): void;
}

/** A broadcast whose frames are made in this process. */
export class LocalBroadcast extends LiveBroadcast implements PushBroadcast {
  readonly #options: LocalBroadcastOptions;
  readonly #lease: NameLease;
  #pushedAt = performance.now();
  #stopped: Promise<void> | undefined;

  constructor(options: LocalBroadcastOptions) {
    super(options.name, options.broadcasts, options.log);
    this.#options = options;
    this.#lease = options.broadcasts.publish(options.name, {
      encoder: this.#guarded(options.source ?? this.#asEvents()),
      claims: options.claims,
      made: options.mayReturn ? undefined : this,
      get passesThrough(): boolean | undefined {
        return options.source?.passesThrough;
      },
      isSilent: () =>
        options.mayReturn &&
        performance.now() - Math.max(this.#pushedAt, options.source?.heardAt ?? 0) > SILENT_PUBLISHER_MS,
      evict: (error) => void this.stop("lost", error),
    });
    try {
      options.source?.start(this.#sink());
    } catch (error) {
      this.#lease.release("ended");
      throw error;
    }
  }

  setCatalog(catalog: Catalog): void {
    this.#lease.setCatalog(catalog);
  }

  pushVideo(frame: Frame, rendition = 0): void {
    checkData(frame);
    this.#pushedAt = performance.now();
    if (typeof frame.key !== "boolean") throw new TypeError("a video frame's key must be true or false");
    this.#lease.pushVideo(frame, rendition);
  }

  pushAudio(frame: Omit<Frame, "key">): void {
    checkData(frame);
    this.#pushedAt = performance.now();
    this.#lease.pushAudio({ timestamp: frame.timestamp, key: true, data: frame.data });
  }

  override close(): Promise<void> {
    return this.stop("ended");
  }

  /** It tells of its own end, once its source has stopped. */
  override retire(): Promise<void> {
    return Promise.resolve().then(() => this.#stopped);
  }

  stop(state: "lost" | "ended", error?: Error): Promise<void> {
    this.#lease.release(state);
    // Not at once: a source may end from inside `start`, before anyone could listen.
    this.#stopped ??= Promise.resolve().then(async () => {
      await this.endSubscriptions();
      try {
        await this.#options.source?.close();
      } catch (cause) {
        this.#report(cause, "the source did not close");
      }
      if (error) this.#report(error, "broadcast failed");
      this.#options.onStopped();
      this.tell("end", error);
    });
    return this.#stopped;
  }

  /** A source pushes from its own callbacks, where nothing would catch an error: it ends the broadcast. */
  #sink(): SourceSink {
    const { authorize, log, mayReturn } = this.#options;
    const end = (error?: Error): void => void this.stop(mayReturn ? "lost" : "ended", error);
    const fail = (error: unknown): void => end(error instanceof Error ? error : new Error(messageOf(error)));
    return {
      authorize,
      log: {
        info: (fields, message) => log.info({ broadcast: this.name, ...fields }, message),
        warn: (fields, message) => log.warn({ broadcast: this.name, ...fields }, message),
      },
      end,
      setCatalog: catching((catalog) => this.setCatalog(catalog), fail),
      pushVideo: catching((frame, rendition) => this.pushVideo(frame, rendition), fail),
      pushAudio: catching((frame) => this.pushAudio(frame), fail),
    };
  }

  #asEvents(): EncoderControl {
    const request = (rendition: number): void => this.tell("keyframe", rendition);
    const isHeard = (): boolean => this.listenerCount("keyframe") > 0;
    return {
      get requestKeyframe(): EncoderControl["requestKeyframe"] {
        return isHeard() ? request : undefined;
      },
      setBitrate: (rendition, bitrate) => this.tell("bitrate", bitrate, rendition),
      setWatched: (renditions) => this.tell("watched", renditions),
    };
  }

  /** Requests come from inside a viewer's session, which must not be re-entered or pay for the encoder's fault. */
  #guarded(encoder: EncoderControl): EncoderControl {
    const run = catching(
      (request: () => void) => this.#stopped ?? request(),
      (error) => this.#report(error, "the encoder threw"),
    );
    const soon = (request: () => void): void => queueMicrotask(() => run(request));
    const requestKeyframe = (rendition: number): void => soon(() => encoder.requestKeyframe?.(rendition));
    return {
      get requestKeyframe(): EncoderControl["requestKeyframe"] {
        return encoder.requestKeyframe && requestKeyframe;
      },
      setBitrate: encoder.setBitrate && ((...args) => soon(() => encoder.setBitrate?.(...args))),
      setWatched: (renditions) => soon(() => encoder.setWatched?.(renditions)),
    };
  }

  #report(error: unknown, message: string): void {
    this.#options.log.error({ broadcast: this.name, cause: messageOf(error) }, message);
  }
}

function checkData({ data }: Pick<Frame, "data">): void {
  if (!(data instanceof Uint8Array)) throw new TypeError("a frame's data must be a Uint8Array");
}

function catching<Args extends unknown[]>(
  work: (...args: Args) => void,
  onError: (error: unknown) => void,
): (...args: Args) => void {
  return (...args) => {
    try {
      work(...args);
    } catch (error) {
      onError(error);
    }
  };
}
