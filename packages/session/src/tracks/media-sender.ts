import type { BytesPerSecond, Micros } from "@weir/dccp";
import {
  AudioSender,
  audioCopiesFor,
  type Catalog,
  type Congestion,
  type ControllerOptions,
  type Frame,
  NO_SLACK,
  readReport,
  type SharedFrame,
  VideoSender,
} from "@weir/media";
import type { Flow } from "../flow.ts";
import type { Task } from "../scheduler.ts";
import type { Session } from "../session.ts";
import { type Cue, CueMessage } from "./cues.ts";
import type { Feed, Subscriber } from "./feed.ts";
import {
  BitrateMessage,
  CatalogMessage,
  type Direction,
  flowSpecs,
  KeyframeMessage,
  SenderMessage,
  type SenderStats,
  TuneMessage,
} from "./messages.ts";
import { Outages } from "./outages.ts";
import { VideoTrack } from "./video-track.ts";

/** Asked of Quick-Start where the catalog is not yet known, in bits per second. */
const USUAL_BITRATE = 1_000_000;
/** Headers and keyframes come on top of a rendition's bitrate. */
const RATE_HEADROOM = 1.25;
/**
 * Bytes in the carrier's own queue beyond which video waits in ours, where audio can pass it and it can still
 * be dropped. Under loss a carrier's window may be a few packets, so video waits whenever anything else does.
 */
const MAX_CARRIER_BACKLOG = 16_000;
const LOSSY = 0.003;
const BACKLOG_POLL: Micros = 3_000;
/** How long a newcomer waits for the keyframe that it asked for. */
const KEYFRAME_WAIT: Micros = 400_000;
const STATS_INTERVAL: Micros = 200_000;

export interface MediaSenderOptions extends ControllerOptions {
  /** Viewers from one network share a keyframe budget, so that joining again does not refill it. */
  readonly network?: string;
}

/** Sends a feed to one peer, until the session closes: video on a CCID 3 flow and audio on a CCID 4 flow. */
export class MediaSender implements Subscriber {
  readonly #session: Session;
  readonly #feed: Feed;
  readonly #video: VideoSender;
  readonly #audio = new AudioSender();
  readonly #track: VideoTrack;
  readonly #videoFlow: Flow;
  readonly #audioFlow: Flow;
  readonly #reporter: Task;
  readonly #keyframeWait: Task;
  /** Bits per second that whoever is behind the peer can take. */
  #downstreamBitrate = Infinity;
  readonly #videoOutages: Outages;
  readonly #audioOutages: Outages;
  #announced: { epoch: number; catalog: Catalog } | undefined;
  #reporting = false;
  #deaf = false;
  /** Until then, no loss may only mean that none has been seen yet. */
  readonly #knownAt: Micros;
  #copiesSetAt: Micros = -Infinity;

  constructor(session: Session, feed: Feed, direction: Direction, options: MediaSenderOptions = {}) {
    this.#session = session;
    this.#feed = feed;
    this.#knownAt = session.scheduler.now() + 2_000_000;
    this.#video = new VideoSender(options);
    this.#videoOutages = new Outages("video", session.scheduler.now());
    this.#audioOutages = new Outages("audio", session.scheduler.now());
    this.#reporter = session.task((now) => this.#report(now));
    this.#keyframeWait = session.task((now) => {
      this.#track.makeDo(now);
      this.#videoFlow.wake();
    });

    const specs = flowSpecs(direction);
    this.#videoFlow = session.openFlow(
      specs.video,
      {
        readyAt: (now) => this.#videoReadyAt(now),
        nextPayload: (room, now) => this.#video.nextPayload(room, now),
        onOpen: (now) => this.#onVideoOpen(now),
        onNote: (note, now) => this.#onReport(note, now),
      },
      this.#mediaRate(),
    );
    this.#track = new VideoTrack(
      feed,
      this.#video,
      this.#videoFlow,
      session.carrier,
      options.network ?? Symbol(),
    );
    this.#audioFlow = session.openFlow(specs.audio, {
      readyAt: () => this.#audio.readyAt(),
      nextPayload: (room, now) => {
        const head = this.#audio.nextPayload(room, now);
        return head && { head };
      },
    });

    session.on(KeyframeMessage, (_, now) => this.#track.onKeyframeRequest(now));
    session.on(BitrateMessage, ({ bitrate }) => {
      this.#downstreamBitrate = bitrate;
      feed.onDemand();
    });
    session.on(TuneMessage, ({ latency, stats, maxHeight = Infinity, deaf = false }, now) => {
      if (this.#track.setMaxHeight(maxHeight, now)) this.#begin(now);
      feed.onDemand();
      this.#videoFlow.wake();
      this.#deaf = deaf;
      this.#track.latency = latency;
      this.#reporting = stats;
      session.scheduler.schedule(this.#reporter, stats ? now : Infinity);
    });
    session.onClose(() => feed.unsubscribe(this));
    if (!session.closed) feed.subscribe(this);
  }

  get playing(): number {
    return this.#track.playing;
  }

  get wanted(): number {
    return this.#track.wanted;
  }

  get bitrate(): number {
    return Math.min(this.#downstreamBitrate, this.#video.plan.bitrate);
  }

  get stats(): SenderStats {
    const flow = this.#videoFlow.connection?.stats.send;
    return {
      allowedRate: Math.round(flow?.allowedRate ?? 0),
      targetRate: Math.round(this.#video.plan.rate),
      rtt: Math.round(flow?.rtt ?? 0),
      queueDelay: Math.round(this.#video.queueDelay),
      lossEventRate: flow?.lossEventRate ?? 0,
      weight: this.#video.plan.weight,
      quickStart: flow?.quickStart.phase ?? "off",
      quickStartRate: flow?.quickStart.approvedRate ?? 0,
      rendition: Math.max(0, this.playing),
      framesDropped: this.#video.queue.dropped,
    };
  }

  /** A publisher saves a round trip by opening its flows beside its hello, but only now is its catalog heeded. */
  onWelcome(congestion: Congestion): void {
    this.#video.congestion = congestion;
    if (this.#announced) this.#session.send(CatalogMessage, this.#announced);
  }

  onCatalog(catalog: Catalog, epoch: number): void {
    this.#announced = { epoch, catalog };
    this.#session.send(CatalogMessage, this.#announced);
    this.#begin(this.#session.scheduler.now());
    this.#feed.onDemand();
    this.#videoFlow.wake();
  }

  onVideo(frame: SharedFrame, now: Micros): void {
    this.#reopenVideoIfDown(now);
    if (this.#video.plan.state === "down") return;
    if (this.#track.offer(frame, now, !this.#videoFlow.isOpen)) this.#videoFlow.wake();
    // The rate that was lowered for a first keyframe must not wait for a report, or the picture shrinks.
    if (frame.key) this.#feed.onDemand();
  }

  onAudio(frame: Frame, epoch: number, now: Micros): void {
    this.#reopenAudioIfDown(now);
    if (!this.#audioFlow.isOpen || this.#deaf) return;
    if (now - this.#copiesSetAt > STATS_INTERVAL) {
      this.#copiesSetAt = now;
      this.#audio.copies = Math.max(this.#audioCopies(), now < this.#knownAt ? 1 : 0);
    }
    this.#audio.enqueue(frame, epoch, now);
    this.#audioFlow.wake();
  }

  onCue(cue: Cue): void {
    this.#session.send(CueMessage, cue);
  }

  #begin(now: Micros): void {
    this.#track.begin(now);
    this.#session.scheduler.schedule(this.#keyframeWait, now + KEYFRAME_WAIT);
  }

  #audioCopies(): number {
    const { video, audio } = this.#feed.catalog as Catalog;
    if (video.length === 0) return audioCopiesFor(this.#audioFlow.connection?.stats.send.lossEventRate ?? 0);
    // Beyond the first, copies must be small beside the video.
    const affordable = 1 + Math.floor((2 * this.#video.plan.rate) / (audio?.bitrate ?? 1));
    return Math.min(affordable, audioCopiesFor(this.#video.plan.audioLoss));
  }

  /** What Quick-Start asks for: the top rendition. */
  #mediaRate(): BytesPerSecond {
    return (RATE_HEADROOM * (this.#feed.catalog?.video.at(-1)?.bitrate ?? USUAL_BITRATE)) / 8;
  }

  #videoReadyAt(now: Micros): Micros {
    const readyAt = this.#video.readyAt(now);
    if (readyAt > now) return readyAt;
    const { backlog, slack = NO_SLACK } = this.#session.carrier;
    const most =
      this.#video.plan.loss > LOSSY || (now < this.#knownAt && slack.burst === 0) ? 0 : MAX_CARRIER_BACKLOG;
    if (backlog <= most) return readyAt;
    return now + BACKLOG_POLL + slack.burst / 4;
  }

  #onVideoOpen(now: Micros): void {
    const wasDown = this.#video.plan.state === "down";
    this.#video.onOpen(this.#videoFlow.connection?.rtt, now);
    if (wasDown) this.#begin(now);
    if (this.#reporting) this.#report(now);
  }

  #onReport(note: Uint8Array, now: Micros): void {
    const report = readReport(note);
    const { connection } = this.#videoFlow;
    if (!report || !connection) return;
    this.#video.onReport(report, connection.allowedPacketRate, now);
    connection.weight = this.#video.plan.weight;
    this.#track.adapt(now);
    this.#feed.onDemand();
  }

  /** The new connection's Requests find out when the path is back. */
  #reopenVideoIfDown(now: Micros): void {
    const { plan, silentSince } = this.#video;
    if (plan.state === "down" || !this.#isDown(this.#videoOutages, silentSince, plan.rtt, now)) return;
    this.#video.onOutage(now);
    // The request is rounded up, but we send at the plan's rate, which is under the old ceiling (RFC 5634 §3.2.1).
    this.#videoFlow.open(this.#videoOutages.onReopen(now) ? plan.rate : undefined);
  }

  #reopenAudioIfDown(now: Micros): void {
    const { isOpen, silentSince, connection } = this.#audioFlow;
    if (!isOpen || !this.#isDown(this.#audioOutages, silentSince, connection?.rtt ?? 0, now)) return;
    this.#audioOutages.onReopen(now);
    this.#audioFlow.open();
  }

  /** While this process stood still, it could have heard nothing. */
  #isDown(outages: Outages, silentSince: Micros, rtt: Micros, now: Micros): boolean {
    return outages.isDown(Math.max(silentSince, this.#session.scheduler.awakeSince(now)), rtt, now);
  }

  #report(now: Micros): void {
    if (this.#video.plan.state !== "down") this.#session.send(SenderMessage, this.stats);
    this.#session.scheduler.schedule(this.#reporter, now + STATS_INTERVAL);
  }
}
