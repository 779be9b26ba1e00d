import type { EncoderControl } from "@weir/media";
import type { Demand, Feed } from "@weir/session";
import { newId } from "../names.ts";
import { type Bus, RENEWAL_MS } from "./bus.ts";
import type { Listing } from "./directory.ts";
import { fromJson, toJson } from "./json.ts";
import {
  AUDIO_TRACK,
  CATALOG_TRACK,
  decodePart,
  OfferSchema,
  type Part,
  subjectsOf,
  type Want,
} from "./relay-wire.ts";

/** Viewers whose bitrates are within this factor are reported as one demand. */
const BITRATE_STEP = 1.05;

export interface RelayInOptions {
  readonly bus: Bus;
  readonly listing: Listing;
  readonly feed: Feed;
  readonly maxFrameSize: number;
  viewers(): number;
}

interface Track {
  nextSequence: number;
  pieces: Uint8Array[];
  size: number;
}

/** Pulls another node's broadcast. After a gap it passes on no picture until a keyframe. */
export class RelayIn implements EncoderControl {
  /** Of the publication. */
  readonly id: string;
  /** Present if the publisher's encoder has it. */
  requestKeyframe: EncoderControl["requestKeyframe"];
  readonly #options: RelayInOptions;
  readonly #node = newId();
  /** The tracks that are whole since their last keyframe. */
  readonly #tracks = new Map<number, Track>();
  readonly #bitrates = new Map<number, number>();
  readonly #unsubscribe: () => void;
  readonly #timer: NodeJS.Timeout;
  #watched: readonly number[] = [];
  #edition: number | undefined;

  constructor(options: RelayInOptions) {
    this.id = options.listing.id;
    this.#options = options;
    const { frames } = subjectsOf(options.listing);
    this.#unsubscribe = options.bus.subscribe(frames, (message) => this.#onPart(decodePart(message)));
    this.#timer = setInterval(() => this.#want(), RENEWAL_MS);
    this.#want();
  }

  setBitrate(rendition: number, bitrate: number): void {
    this.#bitrates.set(rendition, bitrate);
    this.#want();
  }

  setWatched(renditions: readonly number[]): void {
    this.#watched = renditions;
    this.#want();
  }

  close(): void {
    clearInterval(this.#timer);
    this.#unsubscribe();
    this.#want({ viewers: 0 });
  }

  #want(changes?: Partial<Want>): void {
    const { bus, listing, viewers, feed } = this.#options;
    const want: Want = {
      node: this.#node,
      viewers: viewers(),
      watched: [...this.#watched],
      bitrates: [...this.#bitrates],
      demands: merged(feed.demands()),
      keyframes: [],
      ...changes,
    };
    bus.publish(subjectsOf(listing).wants, toJson(want));
  }

  #onPart(part: Part): void {
    const { feed } = this.#options;
    if (part.track === CATALOG_TRACK) {
      const { catalog, keyframesOnRequest, overview } = fromJson(OfferSchema, part.data);
      feed.overview = overview;
      this.requestKeyframe = keyframesOnRequest ? (index) => this.#want({ keyframes: [index] }) : undefined;
      if (part.edition === this.#edition) return;
      this.#edition = part.edition;
      this.#tracks.clear();
      feed.setCatalog(catalog, this);
    } else if (part.edition === this.#edition) {
      const data = this.#assemble(part);
      if (!data) return;
      const frame = { timestamp: part.timestamp, key: part.key, data };
      if (part.track === AUDIO_TRACK) feed.pushAudio(frame);
      else feed.pushVideo(frame, part.track);
    }
  }

  #assemble(part: Part): Uint8Array | undefined {
    const known = this.#tracks.get(part.track);
    const standsAlone = part.first && (part.key || part.track === AUDIO_TRACK);
    const follows = known?.nextSequence === part.sequence;
    const track = !part.first && known ? known : { nextSequence: 0, pieces: [], size: 0 };
    track.size += part.data.length;
    if (!(standsAlone || follows) || track.size > this.#options.maxFrameSize) {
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

  #onGap(track: number): void {
    this.#tracks.delete(track);
    if (this.#watched.includes(track)) this.#options.feed.needKeyframe(track);
  }
}

/** However many viewers there are, the message stays small. */
function merged(demands: Iterable<Demand>): Demand[] {
  const groups = new Map<string, Demand>();
  for (const [rendition, bitrate, viewers] of demands) {
    const key = `${rendition} ${Math.floor(Math.log(bitrate) / Math.log(BITRATE_STEP))}`;
    const [, least = Infinity, count = 0] = groups.get(key) ?? [];
    groups.set(key, [rendition, Math.min(least, Math.round(bitrate)), count + viewers]);
  }
  return [...groups.values()];
}
