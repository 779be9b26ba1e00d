import type { Micros } from "@weir/dccp";
import type { AudioTrack, Frame, Rendition } from "@weir/media";
import { Feed, MediaSender, messageOf, type Session, Task, WeirError, type Welcome } from "@weir/session";
import type { Part, PartHost } from "../worker/part.ts";
import { pathStats } from "../worker/path-stats.ts";
import { SAMPLE_RATE, toMicros } from "../worker/sample-rate.ts";
import {
  type Capture,
  NO_STATS,
  type PublisherStats,
  type SoundBlock,
  type ToPublisher,
} from "./messages.ts";
import { PictureEncoder } from "./picture-encoder.ts";
import { type EncoderListener, SoundEncoder } from "./sound-encoder.ts";

const REPORT_INTERVAL: Micros = 200_000;

/** The worker's half of a publisher: from captured frames to the session. */
export class Publisher implements Part {
  readonly #host: PartHost;
  readonly #feed: Feed;
  readonly #reporter = new Task((now) => this.#report(now));
  readonly #tracks: { video?: Rendition; audio?: AudioTrack } = {};
  #picture: PictureEncoder | undefined;
  #sound: SoundEncoder | undefined;
  #sender: MediaSender | undefined;

  constructor(host: PartHost) {
    this.#host = host;
    this.#feed = new Feed({
      scheduler: host.scheduler,
      // The server already spaces its viewers' requests, and they should not wait twice.
      keyframeInterval: 200_000,
      onControlError: host.fail,
      control: {
        requestKeyframe: () => this.#picture?.requestKeyframe(),
        setBitrate: (_, bitrate) => {
          if (this.#picture) this.#picture.bitrate = bitrate;
        },
        setWatched: (renditions) => {
          if (this.#picture) this.#picture.wanted = renditions.length > 0;
        },
      },
    });
    host.port.onmessage = ({ data }: MessageEvent<ToPublisher>) => this.#onMessage(data);
  }

  attach(session: Session): void {
    session.onClose(() => {
      this.#sender = undefined;
    });
  }

  onWelcome(session: Session, welcome: Welcome): void {
    const congestion = welcome.congestion === "strict" ? "strict" : "adaptive";
    this.#sender = new MediaSender(session, this.#feed, "publish", {
      congestion,
      clockOffset: 1000 * performance.timeOrigin,
    });
    this.#report(this.#host.scheduler.now());
  }

  #onMessage(message: ToPublisher): void {
    const { scheduler } = this.#host;
    if (message.type === "picture") {
      const listener = this.#listener("video", (frame) => this.#feed.pushVideo(frame));
      this.#picture = new PictureEncoder(scheduler, message, listener);
      this.#read(message.capture, (picture) => {
        if (this.#picture) this.#picture.push(picture, scheduler.now());
        else picture.close();
      }).catch(listener.onError);
    } else if (message.type === "sound") {
      const listener = this.#listener("audio", (frame) => this.#feed.pushAudio(frame));
      this.#sound = new SoundEncoder(message.bitrate, listener);
      this.#read<AudioData | SoundBlock>(message.capture, (sound) =>
        this.#sound?.push("planes" in sound ? toAudioData(sound) : sound, scheduler.now()),
      ).catch(listener.onError);
    } else if (message.kind === "video") {
      this.#picture?.close();
      this.#picture = undefined;
      this.#setTrack("video", undefined);
    } else {
      this.#sound?.close();
      this.#sound = undefined;
      this.#setTrack("audio", undefined);
    }
  }

  async #read<Data>(capture: Capture<Data>, use: (data: Data) => void): Promise<void> {
    if (capture instanceof MessagePort) {
      return new Promise((_, reject) => {
        capture.onmessage = ({ data }) => {
          try {
            use(data);
            // The page keeps only a few frames in flight.
            if (data instanceof VideoFrame) capture.postMessage(null);
          } catch (error) {
            reject(error);
          }
        };
      });
    }
    const reader = capture.getReader();
    for (let next = await reader.read(); !next.done; next = await reader.read()) use(next.value);
  }

  #listener(kind: "video" | "audio", push: (frame: Frame) => void): EncoderListener<Rendition | AudioTrack> {
    const onError = (error: unknown): void =>
      this.#host.fail(
        error instanceof WeirError
          ? error
          : new WeirError("unsupported", `cannot encode ${kind}: ${messageOf(error)}`),
      );
    return {
      onError,
      onTrack: (track) => this.#setTrack(kind, track),
      onFrame(frame) {
        try {
          push(frame);
        } catch (error) {
          onError(error);
        }
      },
    };
  }

  #setTrack(kind: "video" | "audio", track: Rendition | AudioTrack | undefined): void {
    const { video, audio } = Object.assign(this.#tracks, { [kind]: track });
    this.#feed.setCatalog({ video: video ? [video] : [], audio });
    // Frames of the new catalog cannot follow on from those of the old.
    this.#picture?.requestKeyframe();
  }

  #report(now: Micros): void {
    if (this.#sender) this.#host.scheduler.schedule(this.#reporter, now + REPORT_INTERVAL);
    this.#host.port.postMessage({
      ...NO_STATS,
      ...(this.#sender && pathStats(this.#sender.stats)),
      ...this.#picture?.stats,
      audioFramesEncoded: this.#sound?.framesEncoded ?? 0,
    } satisfies PublisherStats);
  }
}

function toAudioData({ planes, channels, position }: SoundBlock): AudioData {
  return new AudioData({
    format: "f32-planar",
    sampleRate: SAMPLE_RATE,
    numberOfChannels: channels,
    numberOfFrames: planes.length / channels,
    timestamp: Math.round(toMicros(position)),
    data: planes,
  });
}
