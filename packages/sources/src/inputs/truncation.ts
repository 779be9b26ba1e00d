/** Reads up to `length` bytes at `position`. */
export type ReadAt = (position: number, length: number) => Buffer;

const EBML_MAGIC = 0x1a45dfa3;
const FIRST_BOXES = ["ftyp", "moov", "mdat", "wide", "free"];
/** Fragmented files have a pair of boxes every second or so; the search gives up after this many. */
const MAX_BOXES = 10_000;

/**
 * Says how a file is cut short, if its container states its own length. Decoders would otherwise play
 * as far as they could, and end as if all were well.
 */
export function findTruncation(read: ReadAt, size: number): string | undefined {
  const head = read(0, 128);
  if (head.length < 12) return undefined;
  if (FIRST_BOXES.includes(head.toString("latin1", 4, 8))) return checkBoxes(read, size);
  if (head.readUInt32BE(0) === EBML_MAGIC) return shortOf(matroskaLength(head), size);
  if (head.toString("latin1", 0, 4) !== "RIFF") return undefined;
  // A writer that could not seek leaves a huge length, and some leave out the final padding.
  const stated = head.readUInt32LE(4);
  return stated < 0x7fff0000 ? shortOf(stated, size) : undefined;
}

function shortOf(expected: number, size: number): string | undefined {
  return expected > size ? `it is truncated: ${size} bytes of at least ${expected}` : undefined;
}

/** ISO 14496-12 §4.2. */
function checkBoxes(read: ReadAt, size: number): string | undefined {
  let indexed = false;
  for (let at = 0, count = 0; at + 8 <= size; count++) {
    if (count === MAX_BOXES) return undefined;
    const header = read(at, 16);
    const type = header.toString("latin1", 4, 8);
    const short = unsigned(header.subarray(0, 4));
    const length = short === 1 ? unsigned(header.subarray(8)) : short;
    indexed ||= type === "moov";
    if (length < 8) break;
    at += length;
    // Phones append data of their own after the last box.
    if (at > size && ["moov", "moof", "mdat"].includes(type)) return shortOf(at, size);
  }
  return indexed ? undefined : "it is truncated or was never finished: its index (the moov box) is missing";
}

/** Where the segment, which follows the EBML header, says that it ends; 0 if it does not say. */
function matroskaLength(head: Buffer): number {
  let end = 0;
  for (let element = 0; element < 2; element++) {
    const sizeAt = end + 4;
    const first = head[sizeAt];
    if (!first) return 0;
    const length = Math.clz32(first) - 23;
    const rest = head.subarray(sizeAt + 1, sizeAt + length);
    const mask = 0xff >> length;
    if ((first & mask) === mask && rest.every((byte) => byte === 0xff)) return 0;
    end = sizeAt + length + unsigned(rest, first & mask);
  }
  return end;
}

function unsigned(bytes: Uint8Array, leading = 0): number {
  return bytes.reduce((value, byte) => value * 256 + byte, leading);
}
