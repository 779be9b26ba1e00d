import { Feed, type Scheduler, WeirError } from "@weir/session";
import type { Bus } from "../cluster/bus.ts";
import type { Listing } from "../cluster/directory.ts";
import { RelayIn } from "../cluster/relay-in.ts";
import type { Limits } from "../limits.ts";
import type { Logger } from "../log.ts";
import type { Viewer } from "./broadcast.ts";
import type { LadderBudget } from "./derived-ladder.ts";
import type { NameLease } from "./name-lease.ts";

/** Time for the last frames to arrive and play. */
const END_DELAY_MS = 750;

export interface BroadcastSlotOptions {
  readonly scheduler: Scheduler;
  readonly limits: Limits;
  readonly log: Logger;
  /** Absent where none may be made. */
  readonly ladders: LadderBudget | undefined;
}

/** One name on this node: its viewers, who stay while publishers come and go. */
export class BroadcastSlot {
  readonly name: string;
  readonly feed: Feed;
  readonly log: Logger;
  readonly ladders: LadderBudget | undefined;
  readonly audience = new Map<string, Viewer>();
  /** How each viewer's connection is ended. */
  readonly dismissals = new Set<(error: WeirError) => unknown>();
  taps = 0;
  /** Set while the publisher is on this node. */
  lease: NameLease | undefined;
  readonly #limits: Limits;
  #relay: RelayIn | undefined;
  #dismissal: NodeJS.Timeout | undefined;

  constructor(name: string, { scheduler, limits, log, ladders }: BroadcastSlotOptions) {
    this.name = name;
    this.log = log;
    this.ladders = ladders;
    this.#limits = limits;
    const { maxFrameSize, maxKeyframeRequestRate } = limits;
    this.feed = new Feed({ scheduler, maxFrameSize, maxKeyframeRequestRate });
  }

  /** Takes the frames from another node. */
  pull(bus: Bus, listing: Listing): void {
    if (this.#relay?.id === listing.id) return;
    this.vacate();
    this.#relay = new RelayIn({
      bus,
      listing,
      maxFrameSize: this.#limits.maxFrameSize,
      viewers: () => this.audience.size,
      taps: () => this.taps,
      feed: this.feed,
    });
  }

  /** Stops pulling and stops waiting, to make way for a publisher. */
  vacate(): void {
    clearTimeout(this.#dismissal);
    this.#dismissal = undefined;
    this.feed.detach();
    this.#relay?.close();
    this.#relay = undefined;
  }

  /** Sends the viewers away, unless a publisher comes in time. */
  awaitPublisher(hasEnded: boolean): void {
    if (this.#dismissal && !hasEnded) return;
    this.vacate();
    const cause = hasEnded ? "has ended" : "lost its publisher";
    this.#dismissal = setTimeout(
      () => {
        const error = new WeirError("ended", `the broadcast "${this.name}" ${cause}`);
        for (const dismiss of this.dismissals) dismiss(error);
      },
      hasEnded ? END_DELAY_MS : this.#limits.publisherGraceMs,
    );
  }

  close(): void {
    this.vacate();
    this.feed.close();
  }
}
