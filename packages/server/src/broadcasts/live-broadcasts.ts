import type { Listing } from "../cluster/directory.ts";
import type { LiveBroadcast } from "./live-broadcast.ts";

export interface LiveBroadcastsOptions {
  /** How long a broadcast outlasts a publisher that is lost. */
  readonly graceMs: number;
  create(name: string): LiveBroadcast;
  /** `isOwn` says that its publisher is on this node. */
  onBroadcast(broadcast: LiveBroadcast, isOwn: boolean): void;
}

/** What is live on all nodes, as its viewers see it. */
export class LiveBroadcasts {
  readonly live = new Map<string, LiveBroadcast>();
  readonly #options: LiveBroadcastsOptions;
  readonly #graces = new Map<string, NodeJS.Timeout>();
  /** Those that the application made, which end with their source and wait for nobody. */
  readonly #made = new WeakSet<LiveBroadcast>();
  readonly #retiring = new Set<Promise<void>>();

  constructor(options: LiveBroadcastsOptions) {
    this.#options = options;
  }

  /** With `made`, it takes the place of whatever had the name. */
  onListing({ name, state, claims }: Listing, isOwn: boolean, made?: LiveBroadcast): void {
    const known = this.live.get(name);
    if (state === "ended" || made || (known && this.#made.has(known))) this.end(name);
    if (state === "lost" && this.live.has(name) && !this.#graces.has(name))
      this.#graces.set(name, setTimeout(() => this.end(name), this.#options.graceMs).unref());
    if (state === "ended" || state === "lost") return;
    this.#stopWaiting(name);
    const broadcast = this.live.get(name) ?? made ?? this.#options.create(name);
    broadcast.claims = claims;
    if (this.live.has(name)) return;
    if (made) this.#made.add(made);
    this.live.set(name, broadcast);
    // Not from inside the publisher's admission, nor before `server.broadcast` has returned.
    queueMicrotask(() => this.live.get(name) === broadcast && this.#options.onBroadcast(broadcast, isOwn));
  }

  end(name: string): void {
    const broadcast = this.live.get(name);
    this.#stopWaiting(name);
    this.live.delete(name);
    if (!broadcast) return;
    const retired: Promise<void> = broadcast.retire().then(() => void this.#retiring.delete(retired));
    this.#retiring.add(retired);
  }

  async close(): Promise<void> {
    for (const name of [...this.live.keys()]) this.end(name);
    await Promise.all(this.#retiring);
  }

  #stopWaiting(name: string): void {
    clearTimeout(this.#graces.get(name));
    this.#graces.delete(name);
  }
}
