import { EventEmitter } from "node:events";
import type { Micros } from "@weir/dccp";
import { encodeCue, messageOf, WeirError } from "@weir/session";
import type { Claims } from "../access/token.ts";
import type { Logger } from "../log.ts";
import { Recorder } from "../recording/recorder.ts";
import type { Snapshots } from "../recording/snapshots.ts";
import type { Recording, Subscription } from "../recording/subscription.ts";
import type { Broadcast, PushBroadcastEvents, Viewer } from "./broadcast.ts";
import type { Order } from "./order.ts";
import type { TapOptions } from "./tap.ts";

/** Between the keyframes that a recording asks for, so that it can be sought in. */
const SEEK_INTERVAL: Micros = 10_000_000;
const NOBODY: ReadonlyMap<string, Viewer> = new Map();

/** What a broadcast needs of `Broadcasts`. */
interface Registry {
  readonly list: { readonly live: ReadonlyMap<string, unknown> };
  readonly snapshots: Snapshots;
  viewersOf(name: string): number;
  slotOf(name: string): { readonly audience: ReadonlyMap<string, Viewer> } | undefined;
  order(order: Order): void;
  tap(name: string, subscription: Subscription, options: TapOptions, onClose: () => void): () => void;
}

/** A broadcast as the application holds it, wherever its publisher is. It outlasts a publisher who reconnects. */
export class LiveBroadcast
  extends EventEmitter<PushBroadcastEvents>
  implements Broadcast<PushBroadcastEvents>
{
  readonly name: string;
  claims: Claims | undefined;
  readonly #broadcasts: Registry;
  readonly #log: Logger;
  /** With the call that unsubscribes each. */
  readonly #subscriptions = new Map<Subscription, () => void>();
  readonly #recorders = new Set<Recorder>();
  #ended: Promise<void> | undefined;

  constructor(name: string, broadcasts: Registry, log: Logger) {
    super({ captureRejections: true });
    this.name = name;
    this.#broadcasts = broadcasts;
    this.#log = log;
  }

  get viewers(): number {
    return this.#isCurrent ? this.#broadcasts.viewersOf(this.name) : 0;
  }

  get audience(): ReadonlyMap<string, Viewer> {
    return (this.#isCurrent && this.#broadcasts.slotOf(this.name)?.audience) || NOBODY;
  }

  get #isCurrent(): boolean {
    return this.#broadcasts.list.live.get(this.name) === this;
  }

  cue(data: unknown): void {
    const text = encodeCue(data);
    if (this.#isCurrent) this.#broadcasts.order({ name: this.name, cue: text });
  }

  async snapshot(): Promise<Uint8Array> {
    return this.#broadcasts.snapshots.take(this.name, (subscription) => this.#tap(subscription, "cache"));
  }

  async record(path: string): Promise<Recording> {
    this.#checkLive();
    const recorder = await Recorder.open(path, this.#log);
    if (!this.#isCurrent) recorder.end();
    else {
      const unsubscribe = this.#tap(recorder, "keyframe", SEEK_INTERVAL);
      this.#recorders.add(recorder);
      recorder.unsubscribe = () => {
        unsubscribe();
        this.#recorders.delete(recorder);
      };
    }
    return { stop: () => recorder.stop() };
  }

  subscribe(subscription: Subscription): () => void {
    return this.#tap(subscription, "keyframe");
  }

  async close(): Promise<void> {
    if (this.#isCurrent) this.#broadcasts.order({ name: this.name, close: true });
    await this.#ended;
  }

  /** An application's listener must not throw into a client's session. */
  tell<Event extends keyof PushBroadcastEvents>(event: Event, ...args: PushBroadcastEvents[Event]): void {
    try {
      (this as EventEmitter).emit(event, ...args);
    } catch (error) {
      this[EventEmitter.captureRejectionSymbol](error as Error, event);
    }
  }

  override [EventEmitter.captureRejectionSymbol](error: Error, ...[event]: unknown[]): void {
    this.#log.error({ broadcast: this.name, event, cause: messageOf(error) }, "a listener threw");
  }

  /** It is no longer live. Resolves once its recordings are whole. */
  retire(error?: Error): Promise<void> {
    this.#ended ??= this.endSubscriptions().then(() => this.tell("end", error));
    return this.#ended;
  }

  protected async endSubscriptions(): Promise<void> {
    const stops = Array.from(this.#recorders, (recorder) => recorder.stop());
    for (const [subscription, unsubscribe] of this.#subscriptions) {
      unsubscribe();
      stops.push(Promise.resolve().then(() => subscription.end?.()));
    }
    await Promise.allSettled(stops);
  }

  #tap(subscription: Subscription, start: "cache" | "keyframe", keyframeInterval?: number): () => void {
    this.#checkLive();
    const forget = (): void => void this.#subscriptions.delete(subscription);
    const unsubscribe = this.#broadcasts.tap(this.name, subscription, { start, keyframeInterval }, forget);
    this.#subscriptions.set(subscription, unsubscribe);
    return unsubscribe;
  }

  #checkLive(): void {
    if (!this.#isCurrent) throw new WeirError("ended", `the broadcast "${this.name}" has ended`);
  }
}
