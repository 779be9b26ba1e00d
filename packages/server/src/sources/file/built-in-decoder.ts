import type { AudioData, VideoFrame } from "@napi-rs/webcodecs";
import { messageOf } from "@weir/session";
import * as containers from "mediabunny";
import { CHANNELS, type Decoding, type RawPacket, SoundClock } from "../decode/decoding.ts";
import { type Codecs, weighed } from "../encode/codecs.ts";
import { type LadderOptions, outputFramerate, pixelBudget } from "../encode/ladder.ts";
import { downmix, planesOf, Resampler } from "./stereo.ts";
import { decodeTrack } from "./track-decoder.ts";
import { upright } from "./upright.ts";

type Packets = AsyncGenerator<RawPacket, undefined>;

/** Playlists, which name other files and URLs, are left out. */
const { MP4, QTFF, MATROSKA, WEBM, MPEG_TS, OGG, WAVE, MP3, FLAC, ADTS } = containers;
const FORMATS = [MP4, QTFF, MATROSKA, WEBM, MPEG_TS, OGG, WAVE, MP3, FLAC, ADTS];

/** Codec profiles whose pictures are 4:2:0 in three planes. */
const ALWAYS_420 = /^(avc[13]\.(42|4d|58|64)|(hvc|hev)1\.[123]\.|vp8|vp09\.00|av01\.0\.\w+\.\d+($|\.0))/;

/** Sound that starts this little before the picture is its codec's priming. */
const PRIMING_SECONDS = 0.1;

/** Decodes a file in this process, for machines without ffmpeg. `noFfmpeg` says why that is not used. */
export async function decodeBuiltIn(
  path: string,
  codecs: Codecs,
  options: LadderOptions,
  noFfmpeg: string,
): Promise<Decoding> {
  const input = new containers.Input({ source: new containers.FilePathSource(path), formats: FORMATS });
  const tracks: Packets[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(tracks.map((track) => track.return(undefined)));
    input.dispose();
  };
  try {
    const { video, audio } = await chooseTracks(input);
    const [pictureStart, soundStart] = [await video?.getFirstTimestamp(), await audio?.getFirstTimestamp()];
    const start = Math.min(pictureStart ?? Infinity, soundStart ?? Infinity);
    // Times below zero are ones that an edit has cut.
    const origin =
      1e6 *
      Math.max(
        0,
        pictureStart !== undefined && pictureStart < start + PRIMING_SECONDS ? pictureStart : start,
      );
    if (video) tracks.push(pictures(video, codecs, origin, pixelBudget(options)));
    if (audio) tracks.push(sounds(audio, codecs, origin));
    const heads = await Promise.all(
      tracks.map(async (track) => ({ track, head: (await track.next()).value })),
    );
    if (!heads.every(({ head }) => head)) throw new Error("nothing in it could be decoded");
    const picture = video && {
      width: await video.getDisplayWidth(),
      height: await video.getDisplayHeight(),
      framerate: outputFramerate((await video.computeFrameRateMetrics()).underlyingFrameRate ?? 30),
    };
    return { format: { picture, channels: audio && CHANNELS }, packets: interleave(heads), close };
  } catch (cause) {
    await close();
    const unknown = cause instanceof containers.UnsupportedInputFormatError;
    const reason = unknown ? "it is not video or sound in a known format" : messageOf(cause);
    throw new Error(`${reason}; ffmpeg reads more kinds of file, but ${noFfmpeg}`, { cause });
  }
}

async function chooseTracks(
  input: containers.Input,
): Promise<{ video?: containers.InputVideoTrack; audio?: containers.InputAudioTrack }> {
  const video = (await input.getPrimaryVideoTrack()) ?? undefined;
  const audio = (await input.getPrimaryAudioTrack()) ?? undefined;
  if (!video && !audio) throw new Error("it holds neither picture nor sound in a known codec");
  // A transport stream's unknown codecs, such as MPEG-2, are not listed at all.
  if (!video && (await input.getFormat()) === MPEG_TS) throw new Error("it has no picture in a known codec");
  return { video, audio };
}

async function configOf<Config>(
  track: containers.InputTrack & { getDecoderConfig(): Promise<Config | null> },
): Promise<never> {
  const config = await track.getDecoderConfig();
  if (!config) throw new Error(`its ${track.type} is in an unknown codec`);
  // The two libraries declare the same W3C dictionary with types that do not meet.
  return config as never;
}

async function* pictures(
  track: containers.InputVideoTrack,
  codecs: Codecs,
  origin: number,
  budget: number,
): Packets {
  const config = await configOf(track);
  const codec = (await track.getCodecParameterString()) ?? "";
  const orientation = { rotation: await track.getRotation(), flip: await track.getFlip() };
  const frames = decodeTrack<VideoFrame>(track, (callbacks) => {
    const decoder = new codecs.VideoDecoder(callbacks);
    decoder.configure(config);
    return { decoder, decode: (packet) => decoder.decode(new codecs.EncodedVideoChunk(chunkOf(packet))) };
  });
  for await (const [frame, time] of frames) {
    weighed(frame);
    const timestamp = time - origin;
    // The addon calls every pixel format that it does not know I420, and aborts the process on encoding one.
    const mayBeMislabelled = frame.format === "I420";
    if (mayBeMislabelled && !ALWAYS_420.test(codec))
      throw new Error(`the pixel format of its ${codec} video is unknown`);
    if (!mayBeMislabelled && orientation.rotation === 0 && !orientation.flip && !frame.colorSpace.fullRange) {
      yield { kind: "picture", timestamp, picture: () => frame.clone(), release: () => frame.close() };
    } else {
      const picture = await upright(codecs, frame, orientation, budget).finally(() => frame.close());
      yield { kind: "picture", timestamp, picture };
    }
  }
}

async function* sounds(track: containers.InputAudioTrack, codecs: Codecs, origin: number): Packets {
  const config = await configOf(track);
  const clock = new SoundClock();
  let resampler: Resampler | undefined;
  const outputs = decodeTrack<AudioData>(track, (callbacks) => {
    const decoder = new codecs.AudioDecoder(callbacks);
    decoder.configure(config);
    return { decoder, decode: (packet) => decoder.decode(new codecs.EncodedAudioChunk(chunkOf(packet))) };
  });
  for await (const [data, time] of outputs) {
    const planes = planesOf(data);
    if (resampler?.rate !== data.sampleRate) resampler = new Resampler(data.sampleRate);
    data.close();
    yield clock.stamp(resampler.push(downmix(planes)), time - origin);
  }
}

function chunkOf({ type, data, microsecondTimestamp }: containers.EncodedPacket): {
  type: "key" | "delta";
  data: Uint8Array;
  timestamp: number;
} {
  return { type, data, timestamp: microsecondTimestamp };
}

async function* interleave(tracks: { track: Packets; head: RawPacket | undefined }[]): Packets {
  for (;;) {
    const [earliest] = tracks.sort(
      (a, b) => (a.head?.timestamp ?? Infinity) - (b.head?.timestamp ?? Infinity),
    );
    if (!earliest?.head) return;
    yield earliest.head;
    earliest.head = (await earliest.track.next()).value;
  }
}
