import type { BytesPerSecond, Micros } from "@weir/dccp";
import {
  ArrivalLog,
  Assembler,
  AudioOrder,
  type Catalog,
  type EncoderControl,
  type Frame,
  Playout,
  type PlayoutSettings,
  readAudioPacket,
  readVideoPacket,
  writeReport,
} from "@weir/media";
import { WeirError } from "../error.ts";
import type { Flow } from "../flow.ts";
import type { Task } from "../scheduler.ts";
import type { Session } from "../session.ts";
import { type Cue, CueMessage } from "./cues.ts";
import { DEFAULT_MAX_FRAME_SIZE } from "./feed.ts";
import {
  BitrateMessage,
  CatalogMessage,
  type Direction,
  flowSpecs,
  KeyframeMessage,
  SenderMessage,
  type SenderStats,
  TuneMessage,
  type Tuning,
} from "./messages.ts";

/** Reports go when a frame is complete, but no closer than this; at once after a gap. */
const REPORT_SPACING: Micros = 20_000;
const MAX_REPORT_DELAY: Micros = 35_000;
const MAX_UNREPORTED = 30;
/** Audio waits for a missing frame until this long before the next one must be handed on. */
const GAP_MARGIN: Micros = 20_000;
const MAX_GAP_WAIT: Micros = 60_000;
const STALE_AUDIO: Micros = 500_000;
const UNTUNED: Tuning = { latency: 0, stats: false };

export interface ReceivedFrame extends Frame {
  /** 0 for audio. */
  readonly rendition: number;
  /** When it should be seen or heard, on the scheduler's clock. It may be past. */
  readonly playAt: Micros;
}

export interface MediaHandler {
  onCatalog(catalog: Catalog): void;
  /** In decoding order, and always decodable. */
  onVideo(frame: ReceivedFrame, now: Micros): void;
  /** In order, possibly with gaps. */
  onAudio(frame: ReceivedFrame, now: Micros): void;
  /** `playAt` is when its moment is shown. */
  onCue?(cue: Cue, playAt: Micros): void;
}

/** What the viewer has a use for. */
export type Wants = Pick<Tuning, "maxHeight" | "deaf">;

export interface MediaReceiverOptions {
  /** Bytes. */
  readonly maxFrameSize?: number;
  /** Bytes held for frames not yet handed on. Default four times `maxFrameSize`. */
  readonly maxReassemblyBytes?: number;
}

export interface ReceiverStats {
  /** Of video and audio, with repair and padding. */
  readonly receiveRate: BytesPerSecond;
  readonly rtt: Micros;
  readonly lossEventRate: number;
  /** From the sender to the screen: half the RTT, and the buffer. */
  readonly delay: Micros;
  readonly buffer: Micros;
  /** These three count from the start of the present DCCP connections. */
  readonly bytesReceived: number;
  readonly packetsReceived: number;
  readonly packetsLost: number;
  /** Bytes of the frames handed on. */
  readonly videoBytes: number;
  readonly videoFrames: number;
  readonly videoFramesRepaired: number;
  readonly videoFramesSkipped: number;
  readonly audioFrames: number;
  readonly audioFramesMissed: number;
  /** After `wantSenderStats`. */
  readonly sender: SenderStats | undefined;
}

/** The TFRC receiver of one peer's media. It reports arrivals, rebuilds frames, and says when to play them. */
export class MediaReceiver implements EncoderControl {
  readonly #session: Session;
  readonly #handler: MediaHandler;
  readonly #maxFrameSize: number;
  readonly #assembler: Assembler;
  readonly #audio = new AudioOrder();
  readonly #playout = new Playout();
  readonly #videoFlow: Flow;
  readonly #audioFlow: Flow;
  readonly #reporter: Task;
  readonly #gapTimer: Task;
  readonly #counts = { videoBytes: 0, videoFrames: 0, audioFrames: 0 };
  #arrivals = new ArrivalLog();
  #current: { epoch: number; catalog: Catalog } | undefined;
  #sender: SenderStats | undefined;
  #tuning: Tuning = UNTUNED;
  #reportedAt: Micros = -Infinity;
  #awaitsKeyframe = false;
  #pictureTimestamp: Micros = -1;

  constructor(
    session: Session,
    direction: Direction,
    handler: MediaHandler,
    options: MediaReceiverOptions = {},
  ) {
    this.#session = session;
    this.#handler = handler;
    this.#maxFrameSize = options.maxFrameSize ?? DEFAULT_MAX_FRAME_SIZE;
    this.#assembler = new Assembler(options.maxReassemblyBytes ?? 4 * this.#maxFrameSize);
    this.#reporter = session.task((now) => this.#videoFlow.acknowledge(now));
    this.#gapTimer = session.task((now) => this.#releaseAudio(true, now));

    const specs = flowSpecs(direction);
    this.#videoFlow = session.acceptFlow(specs.video, {
      onOpen: () => {
        this.#arrivals = new ArrivalLog();
      },
      onPayload: (payload, now) => this.#onVideoPayload(payload, now),
      writeNote: (now) => this.#writeReport(now),
    });
    this.#audioFlow = session.acceptFlow(specs.audio, {
      onPayload: (payload, now) => this.#onAudioPayload(payload, now),
    });
    session.on(CatalogMessage, (current, now) => {
      while (this.#audio.next(true));
      this.#current = current;
      this.#awaitsKeyframe = false;
      handler.onCatalog(current.catalog);
      this.#releaseVideo(now);
    });
    session.on(CueMessage, (cue) => {
      const hasPicture = this.#current?.catalog.video.length && this.#tuning.maxHeight !== 0;
      handler.onCue?.(cue, this.#playout.playAt(hasPicture ? "video" : "audio", cue.timestamp));
    });
    session.on(SenderMessage, (stats) => {
      this.#sender = stats;
    });
    // A server heeds nothing before its welcome, and it opens the flows only after that.
    session.onProven(() => {
      if (this.#tuning !== UNTUNED) session.send(TuneMessage, this.#tuning);
    });
  }

  get stats(): ReceiverStats {
    const video = this.#videoFlow.connection?.stats.receive;
    const audio = this.#audioFlow.connection?.stats.receive;
    const main = video?.packets ? video : audio;
    const rtt = main?.rtt ?? this.#session.peerClock.rtt ?? 0;
    const sender = this.#sender;
    const pathRtt = sender?.rtt ? sender.rtt - sender.queueDelay : (this.#session.peerClock.rtt ?? rtt);
    const { buffer } = this.#playout;
    return {
      ...this.#counts,
      receiveRate: (video?.receiveRate ?? 0) + (audio?.receiveRate ?? 0),
      rtt: sender?.rtt || rtt,
      lossEventRate: main?.lossEventRate ?? 0,
      delay: Math.max(0, pathRtt) / 2 + buffer,
      buffer,
      bytesReceived: (video?.bytes ?? 0) + (audio?.bytes ?? 0),
      packetsReceived: (video?.packets ?? 0) + (audio?.packets ?? 0),
      packetsLost: (video?.lost ?? 0) + (audio?.lost ?? 0),
      videoFramesRepaired: this.#assembler.repaired,
      videoFramesSkipped: this.#assembler.skipped,
      audioFramesMissed: this.#audio.missed,
      sender,
    };
  }

  setPlayout(settings: PlayoutSettings): void {
    this.#playout.settings = settings;
    this.#tune({ latency: settings.latency ?? 0 });
  }

  wantSenderStats(): void {
    this.#tune({ stats: true });
  }

  want(wants: Wants): void {
    this.#tune(wants);
  }

  /** Once is enough: the message is reliable, and the sender remembers it until it has sent one. */
  requestKeyframe(): void {
    if (!this.#awaitsKeyframe) this.#session.send(KeyframeMessage, {});
    this.#awaitsKeyframe = true;
  }

  /** A peer sends one rendition at a time, so the rate holds for whichever that is. */
  setBitrate(_rendition: number, bitrate: number): void {
    this.#session.send(BitrateMessage, { bitrate });
  }

  #tune(changes: Partial<Tuning>): void {
    if (Object.entries(changes).every(([name, value]) => this.#tuning[name as keyof Tuning] === value))
      return;
    this.#tuning = { ...this.#tuning, ...changes };
    this.#session.send(TuneMessage, this.#tuning);
  }

  #onVideoPayload(payload: Uint8Array, now: Micros): void {
    const packet = readVideoPacket(payload);
    if (!packet) return;
    const gap = this.#arrivals.onPacket(packet.sequence, now);
    let completed = false;
    for (const fragment of packet.fragments) {
      if (fragment.size > this.#maxFrameSize) {
        throw new WeirError(
          "limit",
          `a frame of video has ${fragment.size} bytes; the limit is ${this.#maxFrameSize}`,
        );
      }
      if (this.#assembler.add(fragment, now)) completed = true;
    }
    if (this.#assembler.takeOverflow()) {
      // The one that was awaited may be among the frames dropped.
      this.#awaitsKeyframe = false;
      this.requestKeyframe();
    }

    const urgent = gap || this.#arrivals.unreported >= MAX_UNREPORTED;
    if (urgent || (completed && now - this.#reportedAt >= REPORT_SPACING)) this.#videoFlow.acknowledge(now);
    else this.#session.scheduler.hasten(this.#reporter, now + MAX_REPORT_DELAY);
    if (completed) this.#releaseVideo(now);
  }

  #writeReport(now: Micros): Uint8Array | undefined {
    this.#session.scheduler.cancel(this.#reporter);
    this.#reportedAt = now;
    const report = this.#arrivals.report(now);
    return report && writeReport(report);
  }

  #releaseVideo(now: Micros): void {
    if (!this.#current) return;
    const { epoch, catalog } = this.#current;
    for (let next = this.#assembler.next(epoch); next; next = this.#assembler.next(epoch)) {
      const { key, rendition, replay } = next.header;
      if (key) this.#awaitsKeyframe = false;
      const timestamp = Math.max(next.header.timestamp, this.#pictureTimestamp + 1);
      const fresh = replay || this.#playout.onArrival("video", timestamp, now);
      if (rendition >= catalog.video.length) {
        this.#assembler.breakChain();
        this.requestKeyframe();
        continue;
      }
      this.#pictureTimestamp = timestamp;
      this.#counts.videoFrames++;
      this.#counts.videoBytes += next.data.length;
      // A stale picture is still newer than the one on show.
      const playAt = replay || !fresh ? now : this.#playout.playAt("video", timestamp);
      this.#handler.onVideo({ timestamp, key, data: next.data, rendition, playAt }, now);
    }
  }

  #onAudioPayload(payload: Uint8Array, now: Micros): void {
    const packet = readAudioPacket(payload);
    if (!packet || packet.epoch !== this.#current?.epoch || !this.#current.catalog.audio) return;
    const { frames } = packet;
    this.#playout.audioCopyDelay = (frames.at(-1)?.timestamp ?? 0) - (frames[0]?.timestamp ?? 0);
    this.#audio.add(packet, (frame) => this.#playout.onArrival("audio", frame.timestamp, now));
    this.#releaseAudio(false, now);
  }

  #releaseAudio(skipGap: boolean, now: Micros): void {
    for (let frame = this.#audio.next(skipGap); frame; frame = this.#audio.next(false)) {
      this.#session.scheduler.cancel(this.#gapTimer);
      const playAt = this.#playout.playAt("audio", frame.timestamp);
      if (playAt < now - STALE_AUDIO) continue;
      this.#counts.audioFrames++;
      this.#handler.onAudio({ ...frame, rendition: 0, playAt }, now);
    }
    const blocked = this.#audio.blocked;
    if (!blocked) return;
    const lead = (this.#playout.settings.audioLead ?? 0) + GAP_MARGIN;
    const giveUpAt = Math.min(now + MAX_GAP_WAIT, this.#playout.playAt("audio", blocked.timestamp) - lead);
    this.#session.scheduler.hasten(this.#gapTimer, Math.max(now, giveUpAt));
  }
}
