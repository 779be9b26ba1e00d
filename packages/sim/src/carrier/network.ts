import type { Random } from "@weir/dccp";
import type { Carrier, Scheduler } from "@weir/session";
import { Bottleneck } from "../link/bottleneck.ts";
import type { LinkSettings } from "../link/settings.ts";
import { fork, seededRandom } from "../random.ts";
import { VirtualTime } from "../virtual-time.ts";
import { type CarrierPairOptions, carrierPair } from "./carrier-pair.ts";

export interface NetworkOptions {
  /** Default 1. */
  readonly seed?: number;
  readonly link?: LinkSettings;
  /** The return path. Default: the delay of `link`, and nothing else. */
  readonly back?: LinkSettings;
}

/** Virtual time, a seed and a path in both directions: all that a test needs. */
export class Network {
  readonly time: VirtualTime = new VirtualTime();
  readonly scheduler: Scheduler = this.time.scheduler;
  readonly random: Random;
  readonly forward: Bottleneck;
  readonly back: Bottleneck;

  constructor({ seed = 1, link, back }: NetworkOptions = {}) {
    this.random = seededRandom(seed);
    this.forward = new Bottleneck(this.scheduler, fork(this.random), link, Infinity);
    const returnPath = back ?? { delayMs: this.forward.settings.delayMs };
    this.back = new Bottleneck(this.scheduler, fork(this.random), returnPath, Infinity);
  }

  /** A new pair of carriers across the path. */
  connect(options: Partial<CarrierPairOptions> = {}): [server: Carrier, client: Carrier] {
    return carrierPair({ scheduler: this.scheduler, forward: this.forward, back: this.back, ...options });
  }
}
