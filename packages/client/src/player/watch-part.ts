import type { BytesPerSecond, Micros } from "@weir/dccp";
import type { Catalog } from "@weir/media";
import { MediaReceiver, type ReceivedFrame, type Scheduler, type Session, Task } from "@weir/session";
import type { Part, PartHost } from "../worker/part.ts";
import { type Box, heightFor } from "./fitting.ts";
import type { ToWatcher, WatcherReport } from "./messages.ts";
import { PathMemory } from "./path-memory.ts";
import { PictureTrack } from "./picture-track.ts";
import { RateMeter } from "./rate-meter.ts";
import { Screen } from "./screen.ts";
import { SoundTrack } from "./sound/sound-track.ts";
import { NO_STATS, networkStats } from "./stats.ts";

const REPORT_INTERVAL: Micros = 200_000;
/** With nothing out of either decoder for this long, the broadcast is not live. */
const STALL: Micros = 3_000_000;
/** Sound that comes ahead of the first picture makes the player live only after this long. */
const WAIT_FOR_PICTURE: Micros = 1_000_000;
/** Cues that may wait for their picture, and the longest that one does: a little over the most `latency`. */
const CUES = { most: 1000, wait: 11_000_000 };
/** What most broadcasts turn out to be. */
const LIKELY_CODEC = "avc1.42e01f";

export function watchPart(host: PartHost): Part {
  return new Watcher(host);
}

/** The worker's half of a player: from the session's frames to the screen and the worklet. */
class Watcher implements Part {
  readonly #port: MessagePort;
  readonly #scheduler: Scheduler;
  readonly #path = new PathMemory();
  readonly #rate = new RateMeter();
  readonly #screen = new Screen();
  readonly #picture: PictureTrack;
  readonly #sound: SoundTrack;
  readonly #reporter = new Task((now) => this.#report(now));
  readonly #unsupported: { picture?: string; sound?: string } = {};
  readonly #cues: { json: string; at: Micros }[] = [];
  readonly #prompter = new Task((now) => this.#fireCues(now));
  #box: Box = { width: Infinity, height: Infinity, maxHeight: Infinity };
  #wantsSound = true;
  #receiver: MediaReceiver | undefined;
  #catalog: Catalog | undefined;
  #codec: string | undefined;
  #latency: Micros = 0;
  #wantsSenderStats = false;
  #videoBytes = 0;
  #openedAt: Micros = 0;
  #outputAt: Micros = -Infinity;
  #firstFrameMs: number | undefined;

  constructor({ port, scheduler }: PartHost) {
    this.#port = port;
    this.#scheduler = scheduler;
    this.#picture = new PictureTrack(scheduler, {
      show: (picture) => this.#show(picture),
      requestKeyframe: () => this.#receiver?.requestKeyframe(),
      onUnsupported: (what) => {
        this.#unsupported.picture = what;
      },
    });
    this.#sound = new SoundTrack(scheduler, {
      onDecoded: () => this.#onSound(),
      onUnsupported: (what) => {
        this.#unsupported.sound = what;
      },
    });
    port.onmessage = ({ data }: MessageEvent<ToWatcher>) => this.#onMessage(data);
    this.#picture.warmUp(LIKELY_CODEC);
  }

  attach(session: Session): void {
    this.#openedAt = this.#scheduler.now();
    this.#receiver = new MediaReceiver(session, "watch", {
      onCatalog: (catalog) => this.#onCatalog(catalog),
      onVideo: (frame, now) => this.#onVideo(frame, now),
      onAudio: (frame, now) => this.#wantsSound && this.#sound.push(frame, frame.playAt, now),
      onCue: ({ json }, playAt) => {
        const now = this.#scheduler.now();
        this.#cues.push({ json, at: Math.min(playAt, now + CUES.wait) });
        this.#fireCues(now);
      },
    });
    session.onClose(() => {
      this.#receiver = undefined;
      this.#outputAt = -Infinity;
      this.#reportSoon();
    });
  }

  pathRate(now: Micros): BytesPerSecond | undefined {
    return this.#path.rate(now);
  }

  close(): void {
    for (const task of [this.#reporter, this.#prompter]) this.#scheduler.retire(task);
    for (const part of [this.#picture, this.#sound, this.#screen]) part.close();
  }

  get #wantsPicture(): boolean {
    return this.#box.width > 0 && this.#box.height > 0;
  }

  /** It wants nothing of what there is, so silence is no stall. */
  get #isIdle(): boolean {
    if (!this.#receiver || !this.#catalog) return false;
    return (
      !(this.#wantsPicture && this.#catalog.video.length > 0) && !(this.#wantsSound && this.#catalog.audio)
    );
  }

  #fireCues(now: Micros): void {
    const cues = this.#cues;
    while (cues.length > CUES.most || (cues[0]?.at ?? Infinity) <= now)
      this.#port.postMessage(cues.shift()?.json);
    this.#scheduler.schedule(this.#prompter, cues[0]?.at ?? Infinity);
  }

  #onMessage(message: ToWatcher): void {
    if (message.type === "surface") this.#screen.surface = message.handle;
    else if (message.type === "wants") {
      // What has just been asked for has not stalled.
      if (this.#isIdle) this.#onOutput(this.#scheduler.now());
      [this.#box, this.#wantsSound] = [message.box, message.sound];
    } else if (message.type === "latency") this.#latency = message.latency;
    else if (message.type === "speaker") this.#sound.connect(message.port);
    else if (message.type === "output") this.#sound.setOutputLatency(message.latency);
    else this.#wantsSenderStats = true;
    this.#tune();
  }

  #onCatalog(catalog: Catalog): void {
    this.#catalog = catalog;
    if (!catalog.video[0]) this.#unsupported.picture = undefined;
    else this.#picture.warmUp(catalog.video[0].codec);
    if (!catalog.audio) this.#unsupported.sound = undefined;
    this.#sound.configure(catalog.audio);
    this.#tune();
    this.#reportSoon();
  }

  #onVideo(frame: ReceivedFrame, now: Micros): void {
    this.#codec = this.#catalog?.video[frame.rendition]?.codec;
    this.#videoBytes += frame.data.length;
    // A server of an earlier release sends the picture whether or not it is wanted.
    if (!this.#wantsPicture) this.#picture.skip();
    else if (this.#codec) this.#picture.push(frame, this.#codec, frame.playAt, now);
  }

  #show(picture: VideoFrame): void {
    this.#screen.show(picture);
    const now = this.#scheduler.now();
    if (this.#firstFrameMs === undefined) {
      this.#firstFrameMs = (now - this.#openedAt) / 1000;
      this.#reportSoon();
    }
    this.#unsupported.picture = undefined;
    this.#onOutput(now);
  }

  #onSound(): void {
    const now = this.#scheduler.now();
    const awaitingPicture =
      this.#firstFrameMs === undefined && this.#catalog?.video.length && this.#wantsPicture;
    if (!awaitingPicture || now - this.#openedAt > WAIT_FOR_PICTURE) this.#onOutput(now);
  }

  #onOutput(now: Micros): void {
    if (!this.#receiver) return;
    if (now - this.#outputAt >= STALL) this.#reportSoon();
    this.#outputAt = now;
  }

  #tune(): void {
    this.#receiver?.want({
      maxHeight: heightFor(this.#catalog?.video ?? [], this.#box),
      deaf: !this.#wantsSound || undefined,
    });
    if (this.#wantsSenderStats) this.#receiver?.wantSenderStats();
    this.#receiver?.setPlayout({
      latency: this.#latency,
      audioLead: this.#sound.lead,
      videoLead: this.#picture.lead,
    });
  }

  #reportSoon(): void {
    this.#scheduler.hasten(this.#reporter, this.#scheduler.now());
  }

  #report(now: Micros): void {
    if (this.#receiver) this.#scheduler.schedule(this.#reporter, now + REPORT_INTERVAL);
    this.#tune();
    const measured = this.#receiver?.stats;
    const network = measured && { ...measured, receiveRate: this.#rate.read(measured.bytesReceived, now) };
    if (network) this.#path.observe(network, now);
    const sound = this.#sound;
    const picture = this.#picture;
    const offset = (sound.delay ?? Number.NaN) - (picture.delay ?? Number.NaN);
    this.#port.postMessage({
      flowing: this.#isIdle || now - this.#outputAt < STALL,
      muted: this.#catalog?.muted ?? [],
      tracks: this.#catalog && { picture: this.#catalog.video.length > 0, sound: !!this.#catalog.audio },
      unsupported: this.#unsupported.picture ?? this.#unsupported.sound,
      stats: {
        ...NO_STATS,
        ...(network && networkStats(network)),
        codec: this.#codec,
        ...this.#screen.stats,
        framesDropped: picture.framesDropped,
        videoBytes: this.#videoBytes,
        firstFrameMs: this.#firstFrameMs,
        audioFramesDecoded: sound.framesDecoded,
        audioPlayedMs: sound.played / 1000,
        audioGapMs: sound.concealed / 1000,
        avOffsetMs: Number.isNaN(offset) ? undefined : offset / 1000,
      },
    } satisfies WatcherReport);
  }
}
