import type { VideoFrame } from "@napi-rs/webcodecs";
import { WeirError } from "@weir/session";

export type Codecs = typeof import("@napi-rs/webcodecs");

/** The addon is large and holds x264, so it is loaded only by a source that encodes. */
export async function loadCodecs(): Promise<Codecs> {
  try {
    return await import("@napi-rs/webcodecs");
  } catch (cause) {
    const platform = `${process.platform}-${process.arch}`;
    const message = `cannot encode: the @napi-rs/webcodecs binary for ${platform} is missing or does not load`;
    throw new WeirError("unsupported", message, { cause });
  }
}

export function bytesOf(chunk: { byteLength: number; copyTo(into: Uint8Array): void }): Uint8Array {
  const bytes = new Uint8Array(chunk.byteLength);
  chunk.copyTo(bytes);
  return bytes;
}

const ballast = new WeakMap<VideoFrame, Buffer>();

/**
 * The addon frees a frame's pixels only when the frame is collected, closed or not, and does not tell V8
 * their size. An untouched buffer as large and as long-lived does, so that collection comes in time.
 */
export function weighed(frame: VideoFrame): VideoFrame {
  ballast.set(frame, Buffer.allocUnsafeSlow(frame.allocationSize()));
  return frame;
}

export function i420Frame(codecs: Codecs, planes: Uint8Array, width: number, height: number): VideoFrame {
  return weighed(
    new codecs.VideoFrame(planes, { format: "I420", codedWidth: width, codedHeight: height, timestamp: 0 }),
  );
}
