import type { Catalog, EncoderControl, Frame, FrameSink, Rendition } from "@weir/media";
import { type Cue, messageOf, type Scheduler } from "@weir/session";
import { completeKeyframe, type Source, type SourceDetails, type SourceSink } from "@weir/sources";
import type { Claims } from "../access/token.ts";
import type { Bus } from "../cluster/bus.ts";
import { announce, type Listing } from "../cluster/directory.ts";
import { RelayOut } from "../cluster/relay-out.ts";
import { withSourceTime } from "../cluster/source-times.ts";
import type { Logger } from "../log.ts";
import { newId } from "../names.ts";
import { SourceMeter } from "../stats/source-meter.ts";
import type { PublisherLinkStats, SourceStats } from "../stats/types.ts";
import { renditionAt } from "../stats/units.ts";
import { DerivedLadder, type LadderBudget } from "./derived-ladder.ts";
import { catching, guardEncoder } from "./guards.ts";
import type { BroadcastLife, Publisher } from "./life.ts";
import { SourceClock } from "./source-clock.ts";

/** A client that has sent no frame for this long gives way to another. */
const SILENT_PUBLISHER_MS = 3000;
/** A source that has sent no frame for this long is still. */
const STILL_MS = 100;
const AUDIO_TRACK = -1;

/** What a page can say, and other sources cannot. */
export interface PageSink extends SourceSink {
  pushCue(cue: Cue): void;
  /** It has ended the broadcast on purpose, so nobody waits for it. */
  finish(): void;
}

/** A source that asks for a name. */
export interface PublishRequest {
  /** `ingest` is RTMP or SRT. All but the application are clients, who may come back. */
  readonly kind: "application" | "page" | "whip" | "ingest";
  readonly source: Omit<Source, "start"> & SourceDetails & { start(sink: PageSink): void };
  readonly claims?: Claims | undefined;
  /** For a client that knows better than its frames tell. */
  isSilent?(): boolean;
  /** For a client whose way here is measured. */
  linkStats?(): PublisherLinkStats;
  /** For a client that can be told why it must go. With no error, the application has ended the broadcast. */
  dismiss?(error: Error | undefined): void;
}

export interface LocalPublisherOptions extends PublishRequest, Pick<SourceSink, "authorize"> {
  readonly counters: Pick<SourceSink, "countLostPictures" | "countLag"> | undefined;
  readonly name: string;
  /** This node, in the roster. */
  readonly node: string;
  readonly bus: Bus | undefined;
  readonly log: Logger;
  readonly scheduler: Scheduler;
  /** Absent where none may be made. */
  readonly ladders: LadderBudget | undefined;
  onStop(): void;
}

/** A source in this process. Its frames go to the viewers here and on other nodes. */
export class LocalPublisher implements Publisher, FrameSink {
  readonly isLocal = true;
  readonly kind: PublishRequest["kind"];
  readonly #options: LocalPublisherOptions;
  #encoder: EncoderControl;
  readonly #id = newId();
  readonly #since = Date.now();
  readonly #clock = new SourceClock();
  readonly #meter: SourceMeter;
  /** Present from `start` to `stop`. */
  #life: BroadcastLife | undefined;
  #relay: RelayOut | undefined;
  #derived: DerivedLadder | undefined;
  /** The source's own catalog, without the derived renditions. */
  #offered: Catalog | undefined;
  /** Its best rendition is announced as one that viewers cannot slow down. */
  #isAtFullRate = false;
  #isRecorded = false;
  #hasStarted = false;
  #isNeeded: boolean | undefined;
  #lastTimestamp = 0;
  #pushedAt = performance.now();

  constructor(options: LocalPublisherOptions) {
    this.kind = options.kind;
    this.#options = options;
    this.#meter = new SourceMeter(options.scheduler);
    this.#encoder = this.#guardEncoder();
  }

  get isExclusive(): boolean {
    return this.kind === "application";
  }

  get listing(): Listing {
    const { name, node, claims, source, isSilent } = this.#options;
    const quietMs = performance.now() - Math.max(this.#pushedAt, source.heardAt ?? 0);
    return {
      ...{ name, node, claims, id: this.#id, since: this.#since },
      state: !this.isExclusive && (isSilent?.() ?? quietMs > SILENT_PUBLISHER_MS) ? "silent" : "live",
      offline: this.#life?.state === "offline",
      viewers: this.#life?.feed.viewers ?? 0,
      past: this.#life?.past,
    };
  }

  get stats(): SourceStats {
    const { source, linkStats } = this.#options;
    const renditions = this.#offered?.video ?? [];
    return {
      kind: this.kind,
      ...this.#meter.stats,
      resting: !this.#isNeeded && (source.isResting ?? source.setNeeded !== undefined),
      rendition: renditionAt(renditions, renditions.length - 1),
      ...linkStats?.(),
    };
  }

  /** For the log. */
  sumUp(): object {
    const { durationMs, bytes, rendition, rttMs, lossEventRate, limitedBy, framesDropped } = this.stats;
    return { durationMs, bytes, framesDropped, rttMs, lossEventRate, height: rendition?.height, limitedBy };
  }

  start(life: BroadcastLife): void {
    const { name, bus, log, source } = this.#options;
    this.#life = life;
    this.#relay =
      bus && new RelayOut(bus, this.listing, life.feed, this.#options.scheduler, () => this.setNeeded());
    announce(bus, this.listing);
    log.info({ broadcast: name }, "broadcast started");
    this.#noteRecordings();
    try {
      source.start(this.#sink(life));
      this.#hasStarted = true;
    } catch (error) {
      life.report(this, "ended");
      throw error;
    }
    this.setNeeded();
  }

  /** Tells the source whether it has a consumer, on this node or another. */
  setNeeded(): void {
    const { source } = this.#options;
    const isNeeded = this.#life?.isNeeded || this.#relay?.isNeeded === true;
    if (!this.#life || !this.#hasStarted || isNeeded === this.#isNeeded) return;
    this.#isNeeded = isNeeded;
    if (isNeeded && source.setNeeded) this.#meter.onWoken();
    this.#noteRecordings();
    if (isNeeded && source.isResting && this.#offered) {
      // A change of encoder empties the caches, whose pictures are as old as the last need.
      this.#encoder = this.#guardEncoder();
      this.#derived?.close();
      this.#derived = undefined;
      this.setCatalog(this.#offered);
    }
    try {
      source.setNeeded?.(isNeeded);
    } catch (error) {
      this.#logError(error, "the source threw");
    }
  }

  /** Like the pushes, it throws on what the feed refuses. */
  setCatalog(offered: Catalog): void {
    if (!this.#life) return;
    const [encoder, { feed }] = [this.#encoder, this.#life];
    const best = offered.video?.at(-1);
    this.#isAtFullRate = this.#wantsFullRate(best);
    const fixedFrom = !encoder.setBitrate ? 0 : this.#isAtFullRate ? offered.video.length - 1 : Infinity;
    const video = offered.video?.map((one, index) => (index < fixedFrom ? one : withFixedRate(one)));
    const catalog = { ...offered, video };
    const { name, source, ladders: budget, log } = this.#options;
    if (source.passesThrough && budget) {
      this.#derived ??= new DerivedLadder({
        ...{ name, encoder, budget, feed, log },
        setCatalog: (whole) => feed.setCatalog(whole, this.#derived as DerivedLadder),
        pushVideo: (frame, rendition) => feed.pushVideo(frame, rendition),
      });
      this.#derived.setCatalog(catalog);
    } else {
      this.#derived?.close();
      this.#derived = undefined;
      feed.setCatalog(catalog, encoder);
    }
    this.#offered = offered;
    if (best && this.#isAtFullRate) encoder.setBitrate?.(fixedFrom, best.bitrate);
  }

  pushVideo(frame: Frame, rendition = 0): void {
    this.#onFrame(frame);
    if (typeof frame.key !== "boolean") throw new TypeError("a video frame's key must be true or false");
    if (!this.#life) return;
    this.#lastTimestamp = frame.timestamp;
    const { timestamp, key, data } = frame;
    const hasSps = key && this.#offered?.video[rendition]?.codec.startsWith("avc");
    if (key) this.#followFullRate(rendition);
    const completed = {
      timestamp,
      key,
      data: this.#timed(rendition, timestamp, hasSps ? completeKeyframe(data) : data),
    };
    (this.#derived ?? this.#life.feed).pushVideo(completed, rendition);
    this.#meter.onFrame(data.length, rendition);
  }

  pushAudio({ timestamp, data }: Omit<Frame, "key">): void {
    this.#onFrame({ data });
    this.#life?.feed.pushAudio({ timestamp, key: true, data: this.#timed(AUDIO_TRACK, timestamp, data) });
    this.#meter.onFrame(data.length);
    if (this.#life?.feed.catalog?.video.length === 0) this.#lastTimestamp = timestamp;
  }

  /** By default it is for the newest frame, or for the present where an old frame would let it out of the delay early. */
  pushCue(json: string, timestamp?: number): void {
    const feed = this.#life?.feed;
    const isStale = feed?.delay && performance.now() - this.#pushedAt > STILL_MS;
    feed?.pushCue({ timestamp: timestamp ?? (isStale ? Infinity : this.#lastTimestamp), json });
  }

  async stop(outcome: "lost" | "ended", error?: Error): Promise<void> {
    const { name, bus, log, source, dismiss, onStop } = this.#options;
    this.#life = undefined;
    this.#derived?.close();
    this.#relay?.close();
    this.#relay = this.#derived = undefined;
    onStop();
    announce(bus, { ...this.listing, state: outcome });
    log.info(
      { broadcast: name, ...this.sumUp() },
      outcome === "ended" ? "broadcast ended" : "publisher left",
    );
    // Not from inside the source's own call.
    await Promise.resolve();
    try {
      if (dismiss) dismiss(error);
      else if (error) this.#logError(error, "broadcast failed");
      // One that refused to start may be feeding another broadcast.
      if (this.#hasStarted) await source.close();
    } catch (cause) {
      this.#logError(cause, "the source did not close");
    }
  }

  /** A source pushes from its own callbacks, where nothing would catch an error: it ends the source. */
  #sink(life: BroadcastLife): PageSink {
    const { name, bus, authorize, counters, log } = this.#options;
    const end = (error?: Error): void => life.report(this, this.isExclusive ? "ended" : "lost", error);
    const fail = (error: unknown): void => end(error instanceof Error ? error : new Error(messageOf(error)));
    return {
      authorize,
      countLostPictures: (count) => {
        this.#meter.onPicturesLost(count);
        counters?.countLostPictures?.(count);
      },
      countLag: (seconds) => {
        this.#meter.onLag(seconds);
        counters?.countLag?.(seconds);
      },
      log: {
        info: (fields, message) => log.info({ broadcast: name, ...fields }, message),
        warn: (fields, message) => log.warn({ broadcast: name, ...fields }, message),
      },
      end,
      finish: () => life.report(this, "ended"),
      setOffline: (offline) => {
        if (offline) this.#clock.restart();
        life.report(this, offline ? "away" : "back");
        if (this.#life) announce(bus, this.listing);
      },
      setCatalog: catching((catalog) => this.setCatalog(catalog), fail),
      pushVideo: catching((frame, rendition) => this.pushVideo(frame, rendition), fail),
      pushAudio: catching((frame) => this.pushAudio(frame), fail),
      pushCue: ({ json, timestamp }) => this.pushCue(json, timestamp),
      setClock: (timestamp) => this.#life?.feed.setClock(timestamp),
    };
  }

  #guardEncoder(): EncoderControl {
    return guardEncoder(
      this.#options.source,
      () => !this.#life,
      (error) => this.#logError(error, "the encoder threw"),
    );
  }

  #wantsFullRate(best: Rendition | undefined): boolean {
    return this.#isRecorded && this.#encoder.setBitrate !== undefined && best?.minBitrate !== undefined;
  }

  #noteRecordings(): void {
    const isRecorded = Boolean(this.#life?.isRecorded || this.#relay?.isRecorded);
    if (isRecorded !== this.#isRecorded) this.#options.source.setRecorded?.(isRecorded);
    this.#isRecorded = isRecorded;
  }

  /** A new catalog costs viewers a keyframe, so it waits for one of the best rendition. */
  #followFullRate(rendition: number): void {
    const offered = this.#offered;
    if (!offered || rendition !== offered.video.length - 1) return;
    if (this.#wantsFullRate(offered.video[rendition]) !== this.#isAtFullRate) this.setCatalog(offered);
  }

  /** The feed refuses a timestamp that is no number. */
  #timed(track: number, timestamp: number, data: Uint8Array): Uint8Array {
    if (!Number.isFinite(timestamp)) return data;
    return withSourceTime(data, this.#clock.place(track, timestamp, 1000 * Date.now()));
  }

  #onFrame({ data }: Pick<Frame, "data">): void {
    if (!(data instanceof Uint8Array)) throw new TypeError("a frame's data must be a Uint8Array");
    this.#pushedAt = performance.now();
    this.#noteRecordings();
  }

  #logError(error: unknown, message: string): void {
    this.#options.log.error({ broadcast: this.#options.name, cause: messageOf(error) }, message);
  }
}

function withFixedRate({ minBitrate: _, ...fixed }: Rendition): Rendition {
  return fixed;
}
