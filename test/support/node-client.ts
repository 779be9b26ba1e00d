import { keepConnected } from "@weir/client/internal";
import {
  Feed,
  type Hello,
  MediaReceiver,
  MediaSender,
  Scheduler,
  type Session,
  timerClock,
  type WeirError,
  WelcomeMessage,
} from "@weir/session";
import { onTestFinished, vi } from "vitest";
import { SyntheticEncoder } from "./synthetic-encoder.ts";

const scheduler = new Scheduler(timerClock(globalThis));

export function until<Value>(
  read: () => Value,
  timeout = 15_000,
): Promise<NonNullable<Exclude<Value, false>>> {
  return vi.waitUntil(read, { timeout, interval: 10 }) as Promise<NonNullable<Exclude<Value, false>>>;
}

/** Watches or publishes a `SyntheticEncoder`'s frames over real QUIC, until the test ends. */
export class NodeClient {
  readonly frames: { index: number; key: boolean; size: number; rendition: number }[] = [];
  /** Every error that ended a session or a try, in order. */
  readonly errors: WeirError[] = [];
  readonly sessions: Session[] = [];
  receiver: MediaReceiver | undefined;
  audioFrames = 0;
  readonly cues: unknown[] = [];
  readonly close: () => void;

  constructor(url: string, hello: Hello) {
    const feed = new Feed({ scheduler, control: { requestKeyframe: () => encoder?.requestKeyframe() } });
    const encoder =
      hello.publish === undefined
        ? undefined
        : new SyntheticEncoder(
            {
              setCatalog: (catalog) => feed.setCatalog(catalog),
              pushVideo: (frame) => feed.pushVideo(frame),
              pushAudio: (frame) => feed.pushAudio({ ...frame, key: true }),
            },
            { bitrate: 300_000 },
          );
    const link = keepConnected({
      url,
      scheduler,
      hello: () => hello,
      attach: (session) => {
        this.sessions.push(session);
        if (encoder) session.on(WelcomeMessage, () => new MediaSender(session, feed, "publish"));
        if (hello.watch !== undefined) this.#watch(session);
      },
      onState: (_state, error) => error && this.errors.push(error),
    });
    this.close = () => {
      link.close();
      encoder?.stop();
      feed.close();
    };
    onTestFinished(this.close);
  }

  /** Frames that a decoder could not have decoded: neither a keyframe nor the next after the one before. */
  get broken(): object[] {
    return this.frames.filter(({ key, index }, at) => !key && this.frames[at - 1]?.index !== index - 1);
  }

  /** Waits for more frames than it has now. */
  async plays(frames = 5): Promise<void> {
    const goal = this.frames.length + frames;
    await until(() => this.frames.length >= goal).catch(() => {
      throw new Error(`the picture did not move; errors: ${this.errors.join("; ")}`);
    });
  }

  async refusal(): Promise<{ code: string; message: string }> {
    const { code, message } = await until(() => this.errors[0]);
    this.close();
    return { code, message };
  }

  #watch(session: Session): void {
    this.receiver = new MediaReceiver(session, "watch", {
      onCatalog: () => {},
      onVideo: ({ data, key, rendition }) =>
        this.frames.push({ index: Buffer.from(data).readUInt32BE(), key, size: data.length, rendition }),
      onAudio: () => this.audioFrames++,
      onCue: ({ json }) => this.cues.push(JSON.parse(json)),
    });
  }
}
