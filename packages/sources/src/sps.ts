export interface SequenceParameters {
  readonly codec: string;
  readonly width: number;
  readonly height: number;
}

/** The profiles whose parameter sets state a chroma format. */
const HIGH_PROFILES = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244];
const MAX_SIDE = 8192;
const MAX_BYTES = 1024;

/** H.264 §7.3.2.1.1, as far as the video's size. Throws if it is malformed. */
export function parseSps(unit: Uint8Array): SequenceParameters {
  const bits = new BitReader(unit.subarray(0, MAX_BYTES));
  bits.read(8);
  const profileAndLevel = bits.read(24);
  bits.golomb();
  let chromaFormat = 1;
  if (HIGH_PROFILES.includes(profileAndLevel >> 16)) {
    chromaFormat = bits.golomb();
    if (chromaFormat === 3) bits.read(1);
    bits.skipGolombs(2);
    bits.read(1);
    const lists = bits.read(1) ? (chromaFormat === 3 ? 12 : 8) : 0;
    for (let list = 0; list < lists; list++) if (bits.read(1)) skipScalingList(bits, list < 6 ? 16 : 64);
  }
  bits.golomb();
  const orderCountType = bits.golomb();
  if (orderCountType === 0) bits.golomb();
  if (orderCountType === 1) {
    bits.read(1);
    bits.skipGolombs(2);
    bits.skipGolombs(bits.golomb());
  }
  bits.golomb();
  bits.read(1);
  const [columns, rows] = [bits.golomb() + 1, bits.golomb() + 1];
  const fields = bits.read(1) ? 1 : 2;
  // One flag more for interlaced pictures.
  bits.read(fields);
  const cropped = bits.read(1);
  const crop = (): number => (cropped ? bits.golomb() + bits.golomb() : 0);
  const width = 16 * columns - crop() * (chromaFormat === 1 || chromaFormat === 2 ? 2 : 1);
  const height = fields * (16 * rows - crop() * (chromaFormat === 1 ? 2 : 1));
  if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_SIDE) {
    throw new Error(`an H.264 picture of ${width}x${height} is out of range`);
  }
  return { codec: `avc1.${profileAndLevel.toString(16).padStart(6, "0")}`, width, height };
}

function skipScalingList(bits: BitReader, size: number): void {
  for (let index = 0, scale = 8; index < size && scale !== 0; index++) {
    const code = bits.golomb();
    scale = (scale + (code % 2 ? (code + 1) / 2 : -code / 2)) & 0xff;
  }
}

class BitReader {
  readonly #bytes: Uint8Array;
  #position = 0;

  constructor(unit: Uint8Array) {
    // §7.4.1: a 3 after two zeros is there only to prevent a start code.
    this.#bytes = unit.filter((byte, at) => !(byte === 3 && unit[at - 1] === 0 && unit[at - 2] === 0));
  }

  read(count: number): number {
    let value = 0;
    for (let left = count; left > 0; left--, this.#position++) {
      const byte = this.#bytes[this.#position >> 3];
      if (byte === undefined) throw new Error("an H.264 sequence parameter set is cut short");
      value = 2 * value + ((byte >> (7 - (this.#position & 7))) & 1);
    }
    return value;
  }

  /** §9.1. */
  golomb(): number {
    let zeros = 0;
    while (this.read(1) === 0)
      if (++zeros > 32) throw new Error("an H.264 sequence parameter set is malformed");
    return 2 ** zeros - 1 + this.read(zeros);
  }

  skipGolombs(count: number): void {
    for (let left = count; left > 0; left--) this.golomb();
  }
}
