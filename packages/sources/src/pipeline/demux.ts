import {
  AV_DISPOSITION_ATTACHED_PIC,
  AV_PKT_FLAG_DISCARD,
  AVERROR_EOF,
  AVERROR_INVALIDDATA,
  AVMEDIA_TYPE_AUDIO,
  AVMEDIA_TYPE_VIDEO,
} from "node-av/constants";
import {
  Codec,
  CodecParameters,
  Dictionary,
  FFmpegError,
  FormatContext,
  InputFormat,
  type Packet,
  PosixError,
  type Stream,
} from "node-av/lib";
import type { ContainerInput } from "../process/messages.ts";
import { newPacket, stampOf } from "./av.ts";
import type { TrackKind } from "./timeline.ts";

/** Damaged stretches in a row that are skipped, and packets of a kind that another live stream may send unanswered. */
const PATIENCE = 100;

/** A stream as it is encoded now. A packet with another needs another decoder. */
export interface Track {
  readonly kind: TrackKind;
  readonly parameters: CodecParameters;
  /** The kinds that the input had shown when this began. */
  readonly kinds: readonly TrackKind[];
}

/** Times are the input's own, in microseconds. Whoever takes it frees `packet`. */
export interface Demuxed {
  readonly track: Track;
  readonly packet: Packet;
  readonly dts: number | undefined;
  readonly pts: number | undefined;
  readonly duration: number;
  /** It is there only for later ones to be decoded. */
  readonly preroll: boolean;
}

/** Reads one video and one audio stream of a container, whenever each begins. */
export class Demuxer {
  readonly #context: FormatContext;
  readonly #live: boolean;
  readonly #chosen = new Map<TrackKind, { stream: Stream; track: Track; passedOver: number }>();
  #streams: Stream[] = [];

  private constructor(context: FormatContext, live: boolean) {
    this.#context = context;
    this.#live = live;
  }

  /** Rejects with the cause. A live input is not studied first, which would delay it for good. */
  static async open({ url, format, flags, live }: ContainerInput): Promise<Demuxer> {
    const context = new FormatContext();
    const named = format === undefined ? null : InputFormat.findInputFormat(format);
    const result = await context.openInput(url, named, Dictionary.fromObject(flags));
    if (result < 0) throw new Error(live ? FFmpegError.strerror(result) : explain(result));
    if (!live) {
      await context.findStreamInfo(null);
      if (!context.streams.some(kindOf))
        throw new Error("it holds neither picture nor sound that can be decoded");
    }
    return new Demuxer(context, live);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Demuxed> {
    for (let failures = 0; ; ) {
      const packet = newPacket();
      const result = await this.#context.readFrame(packet);
      const chosen = result < 0 ? undefined : this.#choose(packet.streamIndex);
      if (chosen) {
        const { num, den } = chosen.stream.timeBase;
        const [dts, pts, duration = 0] = [packet.dts, packet.pts, packet.duration]
          .map(stampOf)
          .map((ticks) => ticks && (ticks * num * 1e6) / den);
        yield {
          track: chosen.track,
          packet,
          dts,
          pts,
          duration,
          preroll: packet.hasFlags(AV_PKT_FLAG_DISCARD),
        };
      } else packet.free();
      if (result === AVERROR_EOF) return await this.#context.closeInput();
      failures = result < 0 ? failures + 1 : 0;
      const mayPass = result === AVERROR_INVALIDDATA || result === FFmpegError.AVERROR(PosixError.EAGAIN);
      if (result < 0 && (!mayPass || failures > PATIENCE)) throw new Error(FFmpegError.strerror(result));
    }
  }

  /** The first stream of each kind, or whichever has taken its place. */
  #choose(index: number): { stream: Stream; track: Track } | undefined {
    if (this.#streams.length !== this.#context.nbStreams) this.#streams = this.#context.streams;
    const stream = this.#streams[index];
    const kind = stream && kindOf(stream);
    if (!kind) return undefined;
    const old = this.#chosen.get(kind);
    if (old?.stream.index === index) {
      old.passedOver = 0;
      if (old.track.parameters.codecId === stream.codecpar.codecId) return old;
    } else if (old && !(this.#live && ++old.passedOver > PATIENCE)) {
      return undefined;
    } else if (!this.#live && this.#streams.find((one) => kindOf(one) === kind) !== stream) {
      return undefined;
    }
    const parameters = new CodecParameters();
    parameters.alloc();
    stream.codecpar.copy(parameters);
    const track = { kind, parameters, kinds: this.#streams.flatMap((one) => kindOf(one) ?? []) };
    this.#chosen.set(kind, { stream, track, passedOver: 0 });
    return { stream, track };
  }
}

/** Nothing for cover art, subtitles, and what has no decoder. */
function kindOf(stream: Stream): TrackKind | undefined {
  const { codecType, codecId } = stream.codecpar;
  if (stream.hasDisposition(AV_DISPOSITION_ATTACHED_PIC) || !Codec.findDecoder(codecId)) return undefined;
  if (codecType === AVMEDIA_TYPE_VIDEO) return "video";
  return codecType === AVMEDIA_TYPE_AUDIO ? "audio" : undefined;
}

function explain(result: number): string {
  if (result === FFmpegError.AVERROR(PosixError.EINVAL))
    return "it is not in a supported video or sound format";
  const isForeign = result === AVERROR_INVALIDDATA || result === AVERROR_EOF;
  return isForeign ? "it is not video or sound, or it is damaged" : FFmpegError.strerror(result);
}
