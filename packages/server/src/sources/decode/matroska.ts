import type { Parsing } from "../stream-parser.ts";

/** Element IDs, from RFC 9559 §5.1. */
const ID = {
  segment: 0x18538067,
  tracks: 0x1654ae6b,
  trackEntry: 0xae,
  trackType: 0x83,
  defaultDuration: 0x23e383,
  video: 0xe0,
  pixelWidth: 0xb0,
  pixelHeight: 0xba,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  blockGroup: 0xa0,
  block: 0xa1,
  simpleBlock: 0xa3,
} as const;
const PARENTS: readonly number[] = [
  ID.segment,
  ID.tracks,
  ID.trackEntry,
  ID.video,
  ID.cluster,
  ID.blockGroup,
];
const VIDEO_TRACK = 1;
const BLOCK_HEADER = 4;

/** Room for the largest raw picture. */
const MAX_ELEMENT = 8 << 20;
const MAX_TRACKS = 2;

export interface MatroskaTrack {
  isVideo: boolean;
  width: number;
  height: number;
  frameNanos: number;
}

export interface MatroskaBlock {
  readonly tracks: readonly MatroskaTrack[];
  readonly track: MatroskaTrack;
  readonly timestamp: number;
  readonly data: Buffer;
}

/** Reads the Matroska that we have ffmpeg write: tracks numbered from 1, times in milliseconds, no lacing. */
export function* parseMatroska(onBlock: (block: MatroskaBlock) => void): Parsing {
  const tracks: MatroskaTrack[] = [];
  let clusterMillis = 0;
  for (;;) {
    const id = yield* readVint(true);
    const size = yield* readVint(false);
    if (id === ID.trackEntry) tracks.push({ isVideo: false, width: 0, height: 0, frameNanos: 0 });
    if (tracks.length > MAX_TRACKS) throw new Error("too many Matroska tracks");
    if (PARENTS.includes(id)) continue;
    if (size > MAX_ELEMENT) throw new Error(`a Matroska element of ${size} bytes is too large`);
    const body = yield size;
    const entry = tracks.at(-1);
    if (!entry) continue;
    if (id === ID.trackType) entry.isVideo = unsigned(body) === VIDEO_TRACK;
    else if (id === ID.pixelWidth) entry.width = unsigned(body);
    else if (id === ID.pixelHeight) entry.height = unsigned(body);
    else if (id === ID.defaultDuration) entry.frameNanos = unsigned(body);
    else if (id === ID.timestamp) clusterMillis = unsigned(body);
    else if (id === ID.simpleBlock || id === ID.block) {
      const track = size >= BLOCK_HEADER && tracks[(body.readUInt8(0) & 0x7f) - 1];
      if (!track) throw new Error("a Matroska block names no track");
      const timestamp = 1000 * (clusterMillis + body.readInt16BE(1));
      onBlock({ tracks, track, timestamp, data: body.subarray(BLOCK_HEADER) });
    }
  }
}

/** RFC 8794 §4: the leading zeros give the length. */
export function vintLength(firstByte: number): number {
  return Math.clz32(firstByte) - 23;
}

export function unsigned(bytes: Uint8Array, leading = 0): number {
  return bytes.reduce((value, byte) => value * 256 + byte, leading);
}

function* readVint(keepMarker: boolean): Parsing<number> {
  const first = (yield 1).readUInt8(0);
  const length = vintLength(first);
  return unsigned(yield length - 1, keepMarker ? first : first & (0xff >> length));
}
