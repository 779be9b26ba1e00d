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
