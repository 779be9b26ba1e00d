import type { Catalog, EncoderControl } from "@weir/media";

/** Each node limits its own requests; this keeps many nodes from adding up. */
const REMOTE_KEYFRAME_INTERVAL_MS = 500;

/** What the viewers on one node need. */
export interface Needs {
  readonly watched: readonly number[];
  /** By rendition. */
  readonly bitrates: ReadonlyMap<number, number>;
}

/** Merges what this node and the others ask of one encoder, and passes on each change. */
export class Demand implements EncoderControl {
  readonly #local = { watched: [] as readonly number[], bitrates: new Map<number, number>() };
  readonly #remote = new Map<string, Needs>();
  readonly #keyframes = new Map<number, { timer: NodeJS.Timeout; owed: boolean }>();
  readonly #toldBitrates = new Map<number, number>();
  #toldWatched: string | undefined;
  #encoder: EncoderControl | undefined;
  #catalog: Catalog | undefined;

  /** The encoder hears nothing until it has given its catalog. */
  setEncoder(encoder: EncoderControl | undefined, catalog?: Catalog): void {
    this.#encoder = encoder;
    this.#catalog = catalog;
    this.#toldWatched = undefined;
    this.#toldBitrates.clear();
    for (const { timer } of this.#keyframes.values()) clearTimeout(timer);
    this.#keyframes.clear();
    this.#tell();
  }

  /** Absent if the encoder's is: viewers are then served from the last keyframe instead. */
  get requestKeyframe(): EncoderControl["requestKeyframe"] {
    return this.#encoder?.requestKeyframe && this.#requestKeyframe;
  }

  setBitrate(rendition: number, bitrate: number): void {
    this.#local.bitrates.set(rendition, bitrate);
    this.#tell();
  }

  setWatched(renditions: readonly number[]): void {
    this.#local.watched = renditions;
    this.#tell();
  }

  setRemote(node: string, needs: Needs | undefined): void {
    if (needs) this.#remote.set(node, needs);
    else this.#remote.delete(node);
    this.#tell();
  }

  /** A request that comes too soon is put off, and dropped if a keyframe comes meanwhile. */
  requestRemoteKeyframe(rendition: number): void {
    const recent = this.#keyframes.get(rendition);
    if (recent) {
      recent.owed = true;
      return;
    }
    const timer = setTimeout(() => {
      this.#keyframes.delete(rendition);
      if (entry.owed) this.requestRemoteKeyframe(rendition);
    }, REMOTE_KEYFRAME_INTERVAL_MS);
    const entry = { timer, owed: false };
    this.#keyframes.set(rendition, entry);
    this.#requestKeyframe(rendition);
  }

  onKeyframe(rendition: number): void {
    const recent = this.#keyframes.get(rendition);
    if (recent) recent.owed = false;
  }

  readonly #requestKeyframe = (rendition: number): void => {
    if (this.#catalog?.video[rendition]) this.#encoder?.requestKeyframe?.(rendition);
  };

  #tell(): void {
    const video = this.#catalog?.video;
    if (!video) return;
    const nodes: Needs[] = [this.#local, ...this.#remote.values()];
    const watched = [...video.keys()].filter((index) => nodes.some((node) => node.watched.includes(index)));
    if (String(watched) !== this.#toldWatched) {
      this.#toldWatched = String(watched);
      this.#encoder?.setWatched?.(watched);
    }
    for (const [index, { minBitrate, bitrate: most }] of video.entries()) {
      if (minBitrate === undefined || !watched.includes(index)) continue;
      const asked = nodes.map((node) => (node.watched.includes(index) && node.bitrates.get(index)) || most);
      const bitrate = Math.max(minBitrate, Math.min(most, ...asked));
      if (bitrate === this.#toldBitrates.get(index)) continue;
      this.#toldBitrates.set(index, bitrate);
      this.#encoder?.setBitrate?.(index, bitrate);
    }
  }
}
