import { networkOf } from "@weir/carrier";
import type { Congestion } from "@weir/media";
import { MediaSender, type Scheduler, type Session, WeirError } from "@weir/session";
import * as v from "valibot";
import type { Bus } from "../cluster/bus.ts";
import { Directory, type Listing, outranks } from "../cluster/directory.ts";
import { fromJson, toJson } from "../cluster/json.ts";
import type { Limits } from "../limits.ts";
import type { Logger } from "../log.ts";
import { checkName } from "../names.ts";
import { Snapshots } from "../recording/snapshots.ts";
import type { Identity } from "../rooms/types.ts";
import type { Subscription, Viewer } from "./broadcast.ts";
import type { LadderBudget } from "./derived-ladder.ts";
import { LiveBroadcast } from "./live-broadcast.ts";
import { Publication, type Publisher } from "./publication.ts";
import { Roster, type RosterOptions } from "./roster.ts";
import { Stage } from "./stage.ts";
import { Tap, type TapOptions } from "./tap.ts";

const ORDERS = "orders";
/** What the application on any node wants done to a broadcast. Each node does the part that it can. */
const Order = v.object({
  name: v.string(),
  close: v.optional(v.boolean()),
  cue: v.optional(v.string()),
  /** A viewer's id. */
  dismiss: v.optional(v.string()),
});
type Order = v.InferOutput<typeof Order>;

export interface BroadcastsOptions extends Pick<RosterOptions, "onBroadcast"> {
  readonly scheduler: Scheduler;
  readonly limits: Limits;
  readonly log: Logger;
  readonly bus: Bus | undefined;
  readonly congestion?: Congestion | undefined;
}

/** Matches publishers with viewers by name, across the cluster. A name has one publisher. */
export class Broadcasts {
  readonly roster: Roster;
  readonly snapshots = new Snapshots();
  readonly #options: BroadcastsOptions;
  readonly #stages = new Map<string, Stage>();
  readonly #ladders: LadderBudget | undefined;
  readonly #directory: Directory | undefined;

  constructor(options: BroadcastsOptions) {
    this.#options = options;
    this.roster = new Roster({
      graceMs: options.limits.publisherGraceMs,
      create: (name) => new LiveBroadcast(name, this, options.log),
      onBroadcast: options.onBroadcast,
    });
    options.bus?.subscribe(ORDERS, (message) => this.#obey(fromJson(Order, message)));
    const left = options.limits.maxDerivedLadders;
    this.#ladders = left >= 1 ? { left } : undefined;
    this.#directory =
      options.bus &&
      new Directory(options.bus, {
        listings: () => this.#publications().map((publication) => publication.listing),
        onListing: (listing) => this.#onListing(listing),
      });
  }

  get congestion(): Congestion {
    return this.#options.congestion ?? "adaptive";
  }

  /** Those with a publisher or viewers on this node. */
  get stages(): Iterable<Stage> {
    return this.#stages.values();
  }

  stageOf(name: string): Stage | undefined {
    return this.#stages.get(name);
  }

  /** On every node. */
  viewersOf(name: string): number {
    return this.#listingOf(name)?.viewers ?? this.#stages.get(name)?.audience.size ?? 0;
  }

  order(order: Order): void {
    this.#obey(order);
    this.#options.bus?.publish(ORDERS, toJson(order));
  }

  /** Throws unless `name` can be watched. */
  checkExists(name: string): void {
    if (this.roster.live.has(name)) return;
    throw new WeirError("not-found", `there is no broadcast named "${name}"`);
  }

  /** Throws unless a client may add `name` to the broadcasts that there are. */
  checkRoomFor(name: string): void {
    const { maxBroadcasts } = this.#options.limits;
    const count = this.#publications().length + (this.#directory?.size ?? 0);
    if (count < maxBroadcasts || this.#listingOf(name)) return;
    throw new WeirError("limit", `the server is at its limit of ${maxBroadcasts} broadcasts`);
  }

  /** Throws if the name is taken. */
  publish(name: string, publisher: Publisher): Publication {
    checkName(name, "broadcast");
    if (this.#listingOf(name)?.state === "live") throw conflict(name);
    this.#evict(name);
    const stage = this.#stage(name);
    stage.vacate();
    const publication = new Publication(stage, publisher, this.#options.bus, (listing) => {
      stage.publication = undefined;
      this.#directory?.announce(listing);
      this.roster.onListing(listing, true);
      this.#options.log.info(
        { broadcast: name },
        listing.state === "ended" ? "broadcast ended" : "publisher left",
      );
      this.#review(stage, listing.state === "ended");
    });
    stage.publication = publication;
    this.#directory?.announce(publication.listing);
    this.roster.onListing(publication.listing, true, publisher.made);
    this.#options.log.info({ broadcast: name }, "broadcast started");
    return publication;
  }

  /** Lasts as long as the session. */
  watch(name: string, session: Session, identity: Identity): void {
    const stage = this.#stage(name);
    const dismiss = (error: WeirError): unknown => session.finish(error);
    const viewer: Viewer = {
      ...identity,
      close: (reason = "the server sent you away") => dismiss(forGood(reason)),
    };
    stage.audience.set(viewer.id, viewer);
    stage.dismissals.add(dismiss);
    session.onClose(() => {
      stage.audience.delete(viewer.id);
      stage.dismissals.delete(dismiss);
      this.#review(stage);
      this.roster.live.get(name)?.tell("leave", viewer);
    });
    this.#review(stage);
    const clockOffset = 1000 * performance.timeOrigin;
    new MediaSender(session, stage.feed, "watch", {
      network: networkOf(identity.address),
      congestion: this.congestion,
      clockOffset,
    });
    this.roster.live.get(name)?.tell("join", viewer);
  }

  /** Returns the call that ends it. */
  tap(name: string, subscription: Subscription, options: TapOptions): () => void {
    const stage = this.#stage(name);
    const tap = new Tap(stage.feed, this.#options.scheduler, subscription, options, () => {
      stage.taps--;
      this.#review(stage);
    });
    stage.taps++;
    this.#review(stage);
    return () => tap.close();
  }

  /** Call it once the sessions and sources have gone. */
  close(): Promise<void> {
    this.#directory?.close();
    return this.roster.close();
  }

  #obey({ name, close, cue, dismiss = "" }: Order): void {
    const stage = this.#stages.get(name);
    const publication = stage?.publication;
    stage?.audience.get(dismiss)?.close();
    if (cue !== undefined) publication?.pushCue(cue);
    if (!close) return;
    publication?.release("ended");
    publication?.publisher.evict();
    this.roster.end(name);
    // Its publisher may have been away.
    if (stage && !publication && this.#stages.has(name) && !this.#directory?.find(name))
      this.#review(stage, true);
  }

  #publications(): Publication[] {
    return [...this.#stages.values()].flatMap((stage) => stage.publication ?? []);
  }

  #listingOf(name: string): Listing | undefined {
    return this.#stages.get(name)?.publication?.listing ?? this.#directory?.find(name);
  }

  #stage(name: string): Stage {
    const stage = this.#stages.get(name) ?? new Stage(name, { ...this.#options, ladders: this.#ladders });
    this.#stages.set(name, stage);
    return stage;
  }

  #evict(name: string): void {
    const publication = this.#stages.get(name)?.publication;
    publication?.release("lost");
    publication?.publisher.evict(conflict(name));
  }

  #onListing(listing: Listing): void {
    const own = this.#stages.get(listing.name)?.publication;
    if (own && !(listing.state === "live" && outranks(listing, own.listing))) return;
    this.#evict(listing.name);
    this.roster.onListing(listing, false);
    const stage = this.#stages.get(listing.name);
    if (stage) this.#review(stage, listing.state === "ended");
  }

  /** Gives a stage with no publisher of its own what it needs: frames from elsewhere, a deadline, or an end. */
  #review(stage: Stage, hasEnded = false): void {
    if (stage.publication) return;
    const { bus } = this.#options;
    const listing = this.#directory?.find(stage.name);
    if (stage.audience.size + stage.taps === 0) {
      if (this.#stages.get(stage.name) === stage) this.#stages.delete(stage.name);
      stage.close();
    } else if (bus && listing) stage.pull(bus, listing);
    else stage.awaitPublisher(hasEnded);
  }
}

/** The one code after which no client, of any release, tries again. */
export function forGood(reason: string): WeirError {
  return new WeirError("unauthorized", String(reason));
}

function conflict(name: string): WeirError {
  return new WeirError("conflict", `the broadcast "${name}" has another publisher`);
}
