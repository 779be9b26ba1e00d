import { AUDIO_TRACK, type RelayPart } from "./relay-wire.ts";

interface Track {
  nextSequence: number;
  pieces: Uint8Array[];
  size: number;
}

/** Joins parts into frames. After a gap in a picture's track, it gives none until a keyframe. */
export class RelayAssembler {
  readonly #maxFrameSize: number;
  readonly #onGap: (track: number) => void;
  /** Those that are whole since their last keyframe. */
  readonly #tracks = new Map<number, Track>();

  constructor(maxFrameSize: number, onGap: (track: number) => void) {
    this.#maxFrameSize = maxFrameSize;
    this.#onGap = onGap;
  }

  /** Gives a frame's data at its last part. */
  add(part: RelayPart): Uint8Array | undefined {
    const known = this.#tracks.get(part.track);
    const standsAlone = part.first && (part.key || part.track === AUDIO_TRACK);
    const follows = known?.nextSequence === part.sequence;
    const track = !part.first && known ? known : { nextSequence: 0, pieces: [], size: 0 };
    track.size += part.data.length;
    if (!(standsAlone || follows) || track.size > this.#maxFrameSize) {
      this.#tracks.delete(part.track);
      this.#onGap(part.track);
      return undefined;
    }
    track.nextSequence = (part.sequence + 1) >>> 0;
    track.pieces.push(part.data);
    this.#tracks.set(part.track, track);
    if (!part.last) return undefined;
    const pieces = track.pieces.splice(0);
    return pieces.length === 1 ? part.data : Buffer.concat(pieces);
  }

  /** The frames before `sequence` have come another way. */
  resume(track: number, sequence: number): void {
    if (!this.#tracks.has(track)) this.#tracks.set(track, { nextSequence: sequence, pieces: [], size: 0 });
  }

  clear(): void {
    this.#tracks.clear();
  }
}
