import type { Catalog, EncoderControl, Frame, FrameSink } from "@weir/media";
import { type Cue, cueBudget, type Feed, type WeirError } from "@weir/session";
import type { Claims } from "../access/token.ts";
import type { Bus } from "../cluster/bus.ts";
import type { Listing } from "../cluster/directory.ts";
import { RelayOut } from "../cluster/relay-out.ts";
import type { Logger } from "../log.ts";
import { newId } from "../names.ts";
import { DerivedLadder, type LadderBudget } from "./derived-ladder.ts";
import type { LiveBroadcast } from "./live-broadcast.ts";

/** Well over what a publisher allows itself, since the network may bunch its cues up. */
const CUE_BURST_SECONDS = 10;

export interface Publisher {
  readonly encoder: EncoderControl;
  readonly claims?: Claims | undefined;
  /** What the application already holds, if it started the broadcast itself. */
  readonly made?: LiveBroadcast | undefined;
  /** Its video is its own, in one size, so smaller ones may have to be made here. */
  readonly passesThrough?: boolean;
  /** A publisher that has gone quiet may be replaced, most likely by itself on a new connection. */
  isSilent?(): boolean;
  /** Another publisher has the name now. With no error, the application has ended the broadcast. */
  evict(error?: WeirError): void;
}

/** What a lease needs of the slot that it is for. */
interface Leased {
  readonly name: string;
  readonly feed: Feed;
  readonly ladders: LadderBudget | undefined;
  readonly log: Logger;
}

/** One publisher's hold on a name. Its frames go to the viewers here and on other nodes. */
export class NameLease implements FrameSink {
  readonly publisher: Publisher;
  readonly #slot: Leased;
  readonly #relay: RelayOut | undefined;
  readonly #onRelease: (listing: Listing) => void;
  readonly #id = newId();
  readonly #since = Date.now();
  /** One each, so that the application's cues cannot put the publisher over its limit. */
  readonly #cueBudgets = {
    publisher: cueBudget(CUE_BURST_SECONDS),
    application: cueBudget(CUE_BURST_SECONDS),
  };
  #derived: DerivedLadder | undefined;
  #lastTimestamp = 0;
  #released = false;

  constructor(
    slot: Leased,
    publisher: Publisher,
    bus: Bus | undefined,
    onRelease: (listing: Listing) => void,
  ) {
    this.publisher = publisher;
    this.#slot = slot;
    this.#onRelease = onRelease;
    this.#relay = bus && new RelayOut(bus, this.listing, slot.feed);
  }

  get listing(): Listing {
    const state = this.publisher.isSilent?.() ? "silent" : "live";
    return {
      name: this.#slot.name,
      id: this.#id,
      since: this.#since,
      state,
      claims: this.publisher.claims,
      viewers: this.viewers,
    };
  }

  /** On every node. */
  get viewers(): number {
    return this.#released ? 0 : this.#slot.feed.viewers;
  }

  /** Like the pushes, it throws on what the feed refuses, before another node can see that. */
  setCatalog(offered: Catalog): void {
    if (this.#released) return;
    const { encoder } = this.publisher;
    const catalog = encoder.setBitrate
      ? offered
      : { ...offered, video: offered.video.map(({ minBitrate: _, ...fixed }) => fixed) };
    const { name, feed, ladders: budget, log } = this.#slot;
    if (this.publisher.passesThrough && budget) {
      this.#derived ??= new DerivedLadder({
        ...{ name, encoder, budget, feed, log },
        setCatalog: (whole) => this.#announce(whole, this.#derived as DerivedLadder),
        pushVideo: (frame, rendition) => this.#distribute(frame, rendition),
      });
      this.#derived.setCatalog(catalog);
    } else {
      this.#derived?.close();
      this.#derived = undefined;
      this.#announce(catalog, encoder);
    }
  }

  pushVideo(frame: Frame, rendition = 0): void {
    if (this.#released) return;
    this.#lastTimestamp = frame.timestamp;
    if (this.#derived) this.#derived.pushVideo(frame, rendition);
    else this.#distribute(frame, rendition);
  }

  pushAudio(frame: Frame): void {
    if (this.#released) return;
    this.#slot.feed.pushAudio(frame);
    this.#relay?.pushAudio(frame);
    if (this.#slot.feed.catalog?.video.length === 0) this.#lastTimestamp = frame.timestamp;
  }

  /** By default it is for the newest frame. Throws if its author's cues come too fast. */
  pushCue(author: "publisher" | "application", json: string, timestamp: number = this.#lastTimestamp): void {
    if (this.#released) return;
    this.#cueBudgets[author](json, 1000 * performance.now());
    const cue: Cue = { timestamp, json };
    this.#slot.feed.pushCue(cue);
    this.#relay?.pushCue(cue);
  }

  /** Gives up the name. After `lost`, viewers wait for another publisher; after `ended`, they are told so. */
  release(state: "lost" | "ended"): void {
    if (this.#released) return;
    this.#released = true;
    this.#derived?.close();
    this.#slot.feed.detach();
    this.#relay?.close();
    this.#onRelease({ ...this.listing, state });
  }

  #announce(catalog: Catalog, control: EncoderControl): void {
    this.#slot.feed.setCatalog(catalog, control);
    this.#relay?.setCatalog(catalog);
  }

  #distribute(frame: Frame, rendition: number): void {
    this.#slot.feed.pushVideo(frame, rendition);
    this.#relay?.pushVideo(frame, rendition);
  }
}
