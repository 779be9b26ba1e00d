import { type FrameSink, MAX_AUDIO_FRAME_SIZE, type Rendition } from "@weir/media";
import { opusTrack, parseSps } from "@weir/sources";
import { type AccessUnit, H264Depacketizer } from "./depacketizer.ts";
import { ReorderBuffer, type RtpPacket } from "./reorder.ts";
import { RtpClock } from "./rtp-clock.ts";

export type RtpKind = "video" | "audio";

/** Milliseconds to wait for a missing packet. Video's is long enough for two retransmissions. */
const PATIENCE_MS = { video: 400, audio: 40 };
const NACK_INTERVAL_MS = 100;
const PLI_INTERVAL_MS = 500;
const REMB_INTERVAL_MS = 1000;
/** Audio waits this long for the first picture, so that the catalog is announced once. */
const PICTURE_WAIT_MS = 1000;

/** A picture stamped further back than half a second is a step of the clock, and no B-frame. */
const MAX_REORDER_TICKS = 45_000;

const MIN_BITRATE = 150_000;
/** Browsers stop at 2.5 Mbit/s by themselves. Large pictures from other encoders get more. */
const ceilingFor = (pixels: number): number => Math.max(2_500_000, Math.min(4 * pixels, 20_000_000));

/** What we send back about the video. */
export interface Feedback {
  nack(sequences: number[]): void;
  pli(): void;
  remb(bitrate: number): void;
}

/** Turns a publisher's RTP into frames, with no I/O. `now` is in milliseconds. Throws if it cannot be played. */
export class Ingest {
  readonly #kinds: readonly RtpKind[];
  readonly #sink: FrameSink;
  readonly #feedback: Feedback;
  readonly #depacketizer = new H264Depacketizer((frame) => this.#onPicture(frame));
  readonly #buffers = {
    video: new ReorderBuffer(PATIENCE_MS.video, (packet, afterLoss) =>
      this.#depacketizer.push(packet, afterLoss),
    ),
    audio: new ReorderBuffer(PATIENCE_MS.audio, (packet) => this.#onAudio(packet)),
  };
  readonly #clocks = { video: new RtpClock(90_000), audio: new RtpClock(48_000) };
  readonly #sentAt = { nack: -Infinity, pli: -Infinity, remb: -Infinity };
  #now = 0;
  #firstArrival: number | undefined;
  #rendition: Rendition | undefined;
  #catalogKey = "";
  #lastPicture: number | undefined;
  #wantedBitrate = Infinity;
  #watched = false;

  constructor(kinds: readonly RtpKind[], sink: FrameSink, feedback: Feedback) {
    this.#kinds = kinds;
    this.#sink = sink;
    this.#feedback = feedback;
  }

  receive(kind: RtpKind, packet: RtpPacket, now: number): void {
    this.#now = now;
    this.#firstArrival ??= now;
    this.#buffers[kind].push(packet, now);
  }

  onSenderReport(kind: RtpKind, ntp: bigint, rtp: number): void {
    this.#clocks[kind].onSenderReport(ntp, rtp);
  }

  setBitrate(bitrate: number): void {
    if (bitrate < 0.97 * this.#wantedBitrate) this.#sentAt.remb = -Infinity;
    this.#wantedBitrate = Math.max(bitrate, MIN_BITRATE);
  }

  /** With nobody watching, a slow viewer who has left no longer holds the publisher down. */
  setWatched(watched: boolean): void {
    if (this.#watched && !watched) this.#wantedBitrate = Infinity;
    this.#watched = watched;
  }

  /** Call every few tens of milliseconds. */
  tick(now: number): void {
    this.#now = now;
    this.#buffers.video.release(now);
    this.#buffers.audio.release(now);
    if (this.#firstArrival === undefined || !this.#kinds.includes("video")) return;
    const { missing } = this.#buffers.video;
    // werift asks as soon as it sees a gap, but not again once a round trip has passed.
    if (missing.length === 0) this.#sentAt.nack = now;
    else if (this.#due("nack", NACK_INTERVAL_MS)) this.#feedback.nack(missing);
    if (this.#depacketizer.needsKeyframe && this.#due("pli", PLI_INTERVAL_MS)) this.#feedback.pli();
    if (this.#rendition && this.#due("remb", REMB_INTERVAL_MS)) {
      const audioBitrate = this.#kinds.includes("audio") ? opusTrack(2).bitrate : 0;
      this.#feedback.remb(Math.min(this.#wantedBitrate, this.#rendition.bitrate) + audioBitrate);
    }
  }

  #due(what: keyof Feedback, interval: number): boolean {
    if (this.#now - this.#sentAt[what] < interval) return false;
    this.#sentAt[what] = this.#now;
    return true;
  }

  #onPicture({ rtpTimestamp, data, sps }: AccessUnit): void {
    const back = ((this.#lastPicture ?? rtpTimestamp) - rtpTimestamp) | 0;
    if (sps) {
      const format = parseSps(sps);
      this.#rendition = {
        ...format,
        minBitrate: MIN_BITRATE,
        bitrate: ceilingFor(format.width * format.height),
      };
      this.#announce();
    } else if (back > 0 && back < MAX_REORDER_TICKS) {
      throw new Error("the publisher sends B-frames; turn them off in its encoder");
    }
    this.#lastPicture = rtpTimestamp;
    const timestamp = this.#clocks.video.timeOf(rtpTimestamp, 1000 * this.#now, this.#clocks.audio);
    this.#sink.pushVideo({ timestamp, key: sps !== undefined, data });
  }

  #onAudio({ timestamp: rtpTimestamp, payload }: RtpPacket): void {
    if (payload.length === 0 || payload.length > MAX_AUDIO_FRAME_SIZE) return;
    if (!this.#catalogKey) {
      if (this.#kinds.includes("video") && this.#now - (this.#firstArrival ?? 0) < PICTURE_WAIT_MS) return;
      this.#announce();
    }
    const timestamp = this.#clocks.audio.timeOf(rtpTimestamp, 1000 * this.#now);
    this.#sink.pushAudio({ timestamp, key: true, data: payload });
  }

  #announce(): void {
    const video = this.#rendition ? [this.#rendition] : [];
    const key = JSON.stringify(video);
    if (key === this.#catalogKey) return;
    this.#catalogKey = key;
    this.#sink.setCatalog(this.#kinds.includes("audio") ? { video, audio: opusTrack(2) } : { video });
  }
}
