import { AudioDecoder, EncodedAudioChunk, EncodedVideoChunk, VideoDecoder } from "@napi-rs/webcodecs";
import type { Catalog, Frame } from "@weir/media";
import { onTestFinished, vi } from "vitest";
import type { Source, SourceSink } from "../source.ts";

export function until(condition: () => unknown): Promise<unknown> {
  return vi.waitUntil(condition, { timeout: 20_000, interval: 5 });
}

/** A sink that keeps what it is given. */
export class Recorder implements SourceSink {
  catalogs: Catalog[] = [];
  renditions: Frame[][] = [[], [], [], [], [], []];
  audio: Frame[] = [];
  logs: string[] = [];
  ended: { error?: Error } | undefined;
  authorize?: SourceSink["authorize"];
  log = {
    info: (fields: object, message: string) => void this.logs.push(`${message} ${JSON.stringify(fields)}`),
    warn: (fields: object, message: string) => this.log.info(fields, message),
  };

  get video(): Frame[] {
    return this.renditions[0] ?? [];
  }

  setCatalog(catalog: Catalog): void {
    this.catalogs.push(catalog);
  }

  pushVideo(frame: Frame, rendition = 0): void {
    this.renditions[rendition]?.push(frame);
  }

  pushAudio(frame: Frame): void {
    this.audio.push(frame);
  }

  end(error?: Error): void {
    this.ended = { error };
  }
}

/** Plays a source into a recorder until the test ends. */
export function record(source: Source, watched = [0], recorder = new Recorder()): Recorder {
  onTestFinished(() => source.close());
  source.start(recorder);
  source.setWatched?.(watched);
  return recorder;
}

/** The brightness at the centre of each picture's quarters, in reading order. */
export async function decodeQuarters(frames: readonly Frame[]): Promise<number[][]> {
  const pictures: Promise<number[]>[] = [];
  const decoder = new VideoDecoder({
    output: (frame) => {
      const { codedWidth: width, codedHeight: height } = frame;
      const planes = new Uint8Array(frame.allocationSize());
      const at = (x: number, y: number) =>
        planes[Math.floor(y * height) * width + Math.floor(x * width)] ?? 0;
      const read = () => [at(0.25, 0.25), at(0.75, 0.25), at(0.25, 0.75), at(0.75, 0.75)];
      pictures.push(
        frame
          .copyTo(planes)
          .then(read)
          .finally(() => frame.close()),
      );
    },
    error: () => {},
  });
  decoder.configure({ codec: "avc1.64001f" });
  for (const { key, ...chunk } of frames)
    decoder.decode(new EncodedVideoChunk({ ...chunk, type: key ? "key" : "delta" }));
  await decoder.flush();
  decoder.close();
  return Promise.all(pictures);
}

/** The left channel of each Opus packet. */
export async function decodeSound(frames: readonly Frame[]): Promise<Float32Array[]> {
  const packets: Float32Array[] = [];
  const decoder = new AudioDecoder({
    output: (data) => {
      const samples = new Float32Array(data.numberOfFrames);
      data.copyTo(new Uint8Array(samples.buffer), { planeIndex: 0, format: "f32-planar" });
      data.close();
      packets.push(samples);
    },
    error: () => {},
  });
  decoder.configure({ codec: "opus", sampleRate: 48_000, numberOfChannels: 2 });
  for (const { timestamp, data } of frames)
    decoder.decode(new EncodedAudioChunk({ timestamp, data, type: "key" }));
  await decoder.flush();
  decoder.close();
  return packets;
}
