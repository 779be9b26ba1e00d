import { networkOf } from "@weir/carrier";
import type { Congestion } from "@weir/media";
import { MediaSender, type Scheduler, type Session, WeirError } from "@weir/session";
import type { Bus } from "../cluster/bus.ts";
import { Directory, type Listing, outranks } from "../cluster/directory.ts";
import type { Limits } from "../limits.ts";
import type { Logger } from "../log.ts";
import { checkName } from "../names.ts";
import type { LadderBudget } from "./derived-ladder.ts";
import { Publication, type Publisher } from "./publication.ts";
import { Stage } from "./stage.ts";

export interface BroadcastsOptions {
  readonly scheduler: Scheduler;
  readonly limits: Limits;
  readonly log: Logger;
  readonly bus: Bus | undefined;
  readonly congestion?: Congestion | undefined;
}

/** Matches publishers with viewers by name, across the cluster. A name has one publisher. */
export class Broadcasts {
  readonly #options: BroadcastsOptions;
  readonly #stages = new Map<string, Stage>();
  readonly #ladders: LadderBudget | undefined;
  readonly #directory: Directory | undefined;

  constructor(options: BroadcastsOptions) {
    this.#options = options;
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

  /** Throws unless `name` can be watched. */
  checkExists(name: string): void {
    if (this.#stages.has(name) || this.#directory?.find(name)) return;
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
      this.#options.log.info(
        { broadcast: name },
        listing.state === "ended" ? "broadcast ended" : "publisher left",
      );
      this.#review(stage, listing.state === "ended");
    });
    stage.publication = publication;
    this.#directory?.announce(publication.listing);
    this.#options.log.info({ broadcast: name }, "broadcast started");
    return publication;
  }

  /** Lasts as long as the session. */
  watch(name: string, session: Session, address: string): MediaSender {
    const stage = this.#stage(name);
    stage.viewers.add(session);
    session.onClose(() => {
      stage.viewers.delete(session);
      this.#review(stage);
    });
    this.#review(stage);
    const clockOffset = 1000 * performance.timeOrigin;
    return new MediaSender(session, stage.feed, "watch", {
      network: networkOf(address),
      congestion: this.congestion,
      clockOffset,
    });
  }

  /** Call it once the sessions and sources have gone. */
  close(): void {
    this.#directory?.close();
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
    const stage = this.#stages.get(listing.name);
    if (!stage) return;
    if (!stage.publication) this.#review(stage, listing.state === "ended");
    else if (listing.state === "live" && outranks(listing, stage.publication.listing))
      this.#evict(listing.name);
  }

  /** Gives a stage with no publisher of its own what it needs: frames from elsewhere, a deadline, or an end. */
  #review(stage: Stage, hasEnded = false): void {
    if (stage.publication) return;
    const { bus } = this.#options;
    const listing = this.#directory?.find(stage.name);
    if (stage.viewers.size === 0) {
      this.#stages.delete(stage.name);
      stage.close();
    } else if (bus && listing) stage.pull(bus, listing);
    else stage.awaitPublisher(hasEnded);
  }
}

function conflict(name: string): WeirError {
  return new WeirError("conflict", `the broadcast "${name}" has another publisher`);
}
