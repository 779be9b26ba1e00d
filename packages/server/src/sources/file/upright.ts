import type { VideoFrame } from "@napi-rs/webcodecs";
import { type Codecs, i420Frame } from "../encode/codecs.ts";
import type { Picture } from "../encode/ladder-encoder.ts";

export interface Orientation {
  /** Degrees clockwise. */
  readonly rotation: 0 | 90 | 180 | 270;
  /** Mirrored left to right, after the rotation. */
  readonly flip: boolean;
}

const levelsOf = (map: (level: number) => number): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, level) => Math.round(map(level)));
const SAME_LEVELS = levelsOf((level) => level);
const LIMITED_LUMA = levelsOf((level) => 16 + (level * 219) / 255);
const LIMITED_CHROMA = levelsOf((level) => 16 + (level * 224) / 255);

/** Copies a planar picture as upright, limited-range I420, skipping pixels where it has more than `pixelBudget`. */
export async function upright(
  codecs: Codecs,
  frame: VideoFrame,
  { rotation, flip }: Orientation,
  pixelBudget: number,
): Promise<Picture> {
  const [, sampling, depth = "8"] = /^I(42[02]|444)A?(?:P(\d+))?$/.exec(frame.format ?? "") ?? [];
  if (!sampling) throw new Error(`a ${frame.format} picture cannot be rotated`);
  const { codedWidth, codedHeight } = frame;
  const { fullRange } = frame.colorSpace;
  const bytes = new Uint8Array(frame.allocationSize());
  const layout = await frame.copyTo(bytes);
  if (frame.format === "I420" && rotation === 0 && !flip && !fullRange)
    return () => i420Frame(codecs, bytes, codedWidth, codedHeight);
  const source = depth === "8" ? bytes : new Uint16Array(bytes.buffer);
  const shift = Number(depth) - 8;

  const sideways = rotation % 180 !== 0;
  const skip = Math.max(1, Math.sqrt((codedWidth * codedHeight) / pixelBudget));
  const width = 2 * Math.ceil((sideways ? codedHeight : codedWidth) / skip / 2);
  const height = 2 * Math.ceil((sideways ? codedWidth : codedHeight) / skip / 2);

  return () => {
    const planes = new Uint8Array(width * height * 1.5);
    let at = 0;
    for (const [plane, { offset, stride }] of layout.slice(0, 3).entries()) {
      const across = {
        length: plane && sampling !== "444" ? Math.ceil(codedWidth / 2) : codedWidth,
        pitch: 1,
      };
      const down = {
        length: plane && sampling === "420" ? Math.ceil(codedHeight / 2) : codedHeight,
        pitch: stride / source.BYTES_PER_ELEMENT,
      };
      const levels = !fullRange ? SAME_LEVELS : plane ? LIMITED_CHROMA : LIMITED_LUMA;
      const divisor = plane ? 2 : 1;
      const columns = offsets(
        width / divisor,
        sideways ? down : across,
        (rotation === 90 || rotation === 180) !== flip,
      );
      for (const row of offsets(height / divisor, sideways ? across : down, rotation >= 180)) {
        const start = offset / source.BYTES_PER_ELEMENT + row;
        for (let x = 0; x < columns.length; x++)
          planes[at++] = levels[(source[start + (columns[x] as number)] as number) >> shift] as number;
      }
    }
    return i420Frame(codecs, planes, width, height);
  };
}

/** Where `count` evenly spaced samples lie along one axis of a plane. */
function offsets(count: number, axis: { length: number; pitch: number }, backwards: boolean): Int32Array {
  const spaced = Int32Array.from(
    { length: count },
    (_, index) => axis.pitch * Math.floor((index * axis.length) / count),
  );
  return backwards ? spaced.reverse() : spaced;
}
