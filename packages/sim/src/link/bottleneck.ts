import type { Micros, Random } from "@weir/dccp";
import { type Scheduler, Task } from "@weir/session";
import { check } from "../check.ts";
import { gaussian } from "../random.ts";
import { type Distribution, Samples, STEP, Tally } from "../series.ts";
import { MILLISECOND, SECOND } from "../virtual-time.ts";
import { Capacity } from "./capacity.ts";
import { type LinkSettings, linkSchema, PERFECT_LINK } from "./settings.ts";

/** Packets held at once, queued or in flight. Any more are dropped as by a full queue. */
const MOST_PACKETS = 50_000;

export interface LinkMeasurement {
  readonly capacityMbps: number;
  /** What crossed the link, headers included. */
  readonly mbps: number;
  /** `mbps` as a share of `capacityMbps`. */
  readonly use: number;
  /** The wait in the queue, before a packet's own transmission. */
  readonly queueDelayMs: Distribution;
  /** How long after their time packets were handed over. Zero in virtual time. */
  readonly lateMs: Distribution;
  /** Packets offered. */
  readonly packets: number;
  /** Packets dropped by the full queue. */
  readonly dropped: number;
  /** Packets taken by `loss` and `outages`. */
  readonly lost: number;
}

/** Puts a packet of `bytes` on the link. Returns false if it was lost or dropped on entry. */
export type Send<Packet> = (packet: Packet, bytes: number) => boolean;

interface Route {
  receive(packet: unknown): void;
  readonly extraDelay: Micros;
  lastArrival: Micros;
}

interface Transit {
  readonly route: Route;
  readonly packet: unknown;
  readonly bits: number;
  /** While queued, when it entered; in flight, when it will arrive. */
  at: Micros;
}

/** One direction of a path: loss, then a tail-drop queue served at the capacity, then delay. */
export class Bottleneck {
  readonly #scheduler: Scheduler;
  readonly #random: Random;
  readonly #origin: Micros;
  readonly #historySeconds: number;
  readonly #task = new Task((now) => this.#deliver(now));
  readonly #capacity = new Capacity();
  readonly #queue: Transit[] = [];
  /** In order of arrival. */
  readonly #flight: Transit[] = [];
  readonly #tallies: Record<"bits" | "packets" | "dropped" | "lost", Tally>;
  readonly #queueDelayMs: Samples;
  readonly #lateMs: Samples;
  #settings = PERFECT_LINK;
  #outagesOrigin: Micros = 0;
  #queuedBits = 0;
  /** The transmission of the packet at the head of the queue. */
  #headStart: Micros = 0;
  #headEnd: Micros = 0;
  #inBurst = false;

  /** Measurements reach back `historySeconds`. */
  constructor(
    scheduler: Scheduler,
    random: Random,
    settings: LinkSettings = {},
    historySeconds: number = 600,
  ) {
    this.#scheduler = scheduler;
    this.#random = random;
    this.#origin = scheduler.now();
    this.#historySeconds = historySeconds;
    const tally = (): Tally => new Tally(historySeconds);
    this.#tallies = { bits: tally(), packets: tally(), dropped: tally(), lost: tally() };
    this.#queueDelayMs = new Samples(historySeconds);
    this.#lateMs = new Samples(historySeconds);
    this.#apply(settings, this.#origin);
  }

  get settings(): Required<LinkSettings> {
    return this.#settings;
  }

  /** Seconds since the link was made: the timeline of `between`. */
  get elapsed(): number {
    return this.#seconds(this.#scheduler.now());
  }

  /** Changes the settings given and keeps the rest. Throws a RangeError that names a bad one. */
  configure(changes: LinkSettings): void {
    const now = this.#scheduler.now();
    this.#transmit(now);
    this.#apply(changes, now);
    this.#arm();
  }

  /** One flow's way across the link. Flows share the queue; each keeps its own order. */
  route<Packet>(receive: (packet: Packet) => void, extraDelayMs: number = 0): Send<Packet> {
    const route: Route = { receive, extraDelay: extraDelayMs * MILLISECOND, lastArrival: -Infinity };
    return (packet, bytes) => this.#enter(route, packet, bytes);
  }

  /** What happened in a window, in seconds since the link was made. */
  between(from: number = 0, to: number = this.elapsed): LinkMeasurement {
    this.#transmit(this.#scheduler.now());
    const start = Math.round(from / STEP) * STEP;
    const end = Math.round(to / STEP) * STEP;
    const seconds = Math.min(end, this.elapsed) - start;
    const capacityMbps = this.#capacity.megabitsBetween(start, start + seconds) / seconds;
    const { bits, packets, dropped, lost } = this.#tallies;
    const mbps = bits.between(start, end) / 1e6 / seconds;
    return {
      capacityMbps,
      mbps,
      use: mbps / capacityMbps,
      queueDelayMs: this.#queueDelayMs.between(start, end),
      lateMs: this.#lateMs.between(start, end),
      packets: packets.between(start, end),
      dropped: dropped.between(start, end),
      lost: lost.between(start, end),
    };
  }

  /** Discards every packet on the way, so that no alarm stays set. */
  clear(): void {
    this.#queue.length = this.#flight.length = this.#queuedBits = 0;
    this.#arm();
  }

  #apply(changes: LinkSettings, now: Micros): void {
    const given = Object.entries(check(linkSchema, changes, "link")).filter(
      ([, value]) => value !== undefined,
    );
    this.#settings = { ...this.#settings, ...Object.fromEntries(given) };
    const seconds = this.#seconds(now);
    if (changes.mbps) this.#capacity.set(seconds, changes.mbps, seconds - this.#historySeconds);
    if (changes.outages) this.#outagesOrigin = now;
  }

  #enter(route: Route, packet: unknown, bytes: number): boolean {
    const now = this.#scheduler.now();
    const seconds = this.#seconds(now);
    this.#transmit(now);
    this.#tallies.packets.add(seconds);
    if (this.#isDown(now) || this.#drawLoss()) {
      this.#tallies.lost.add(seconds);
      return false;
    }
    // A Mbit/s is a bit per microsecond.
    const wait = this.#queuedBits / this.#capacity.mbpsAt(seconds);
    if (
      wait > this.#settings.queueMs * MILLISECOND ||
      this.#queue.length + this.#flight.length >= MOST_PACKETS
    ) {
      this.#tallies.dropped.add(seconds);
      return false;
    }
    const bits = 8 * (bytes + this.#settings.overheadBytes);
    this.#queuedBits += bits;
    if (this.#queue.push({ route, packet, bits, at: now }) === 1) this.#startHead(now);
    this.#arm();
    return true;
  }

  #isDown(now: Micros): boolean {
    const seconds = (now - this.#outagesOrigin) / SECOND;
    return this.#settings.outages.some(([from, to]) => seconds >= from && seconds < to);
  }

  #drawLoss(): boolean {
    const { loss, burstLength } = this.#settings;
    if (loss === 0 || loss === 1) return loss === 1;
    // Independent losses already come in runs of 1 / (1 - loss); a burst cannot be shorter.
    const leave = Math.min(1 / burstLength, 1 - loss);
    this.#inBurst = this.#random() < (this.#inBurst ? 1 - leave : (leave * loss) / (1 - loss));
    return this.#inBurst;
  }

  #startHead(at: Micros): void {
    const head = this.#queue[0];
    if (!head) return;
    this.#headStart = at;
    this.#headEnd = at + head.bits / this.#capacity.mbpsAt(this.#seconds(at));
  }

  /** Catches up with the transmissions that ended by `now`, each at its exact time however late we are. */
  #transmit(now: Micros): void {
    while (this.#queue.length > 0 && this.#headEnd <= now) {
      const transit = this.#queue.shift() as Transit;
      const seconds = this.#seconds(this.#headEnd);
      this.#queuedBits -= transit.bits;
      if (this.#isDown(this.#headEnd)) this.#tallies.lost.add(seconds);
      else {
        this.#tallies.bits.add(seconds, transit.bits);
        this.#queueDelayMs.add(seconds, (this.#headStart - transit.at) / MILLISECOND);
        this.#launch(transit);
      }
      this.#startHead(this.#headEnd);
    }
  }

  #launch(transit: Transit): void {
    const { delayMs, jitterMs, jitterReorders, reorder, reorderMs, duplicate } = this.#settings;
    const { route } = transit;
    const jitter = jitterMs > 0 ? jitterMs * Math.min(1, Math.abs(gaussian(this.#random)) / 3) : 0;
    let at = this.#headEnd + (delayMs + jitter) * MILLISECOND + route.extraDelay;
    // RFC 8868 §4.5.2: a packet that catches up follows the one before it at the link's rate.
    if (!jitterReorders) at = Math.max(at, route.lastArrival + this.#headEnd - this.#headStart);
    route.lastArrival = at;
    transit.at = reorder > 0 && this.#random() < reorder ? at + reorderMs * MILLISECOND : at;
    const place = this.#flight.findLastIndex((other) => other.at <= transit.at) + 1;
    if (duplicate > 0 && this.#random() < duplicate) this.#flight.splice(place, 0, transit, transit);
    else if (place === this.#flight.length) this.#flight.push(transit);
    else this.#flight.splice(place, 0, transit);
  }

  #deliver(now: Micros): void {
    this.#transmit(now);
    try {
      while ((this.#flight[0]?.at ?? Infinity) <= now) {
        const { route, packet, at } = this.#flight.shift() as Transit;
        this.#lateMs.add(this.#seconds(now), Math.round((now - at) / 100) / 10);
        route.receive(packet);
      }
    } finally {
      this.#arm();
    }
  }

  /** Nothing shows until a packet arrives, so the end of a transmission needs no wake of its own. */
  #arm(): void {
    const headArrival =
      this.#queue.length > 0 ? this.#headEnd + this.#settings.delayMs * MILLISECOND : Infinity;
    this.#scheduler.schedule(this.#task, Math.min(headArrival, this.#flight[0]?.at ?? Infinity));
  }

  #seconds(time: Micros): number {
    return (time - this.#origin) / SECOND;
  }
}
