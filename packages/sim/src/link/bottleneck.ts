import type { Micros, Random } from "@weir/dccp";
import { type Scheduler, Task } from "@weir/session";
import { check } from "../check.ts";
import { fork, gaussian } from "../random.ts";
import { MILLISECOND, SECOND } from "../virtual-time.ts";
import { Capacity } from "./capacity.ts";
import { CoDel, type ManagedQueue } from "./codel.ts";
import { type LinkMeasurement, Meter } from "./meter.ts";
import { Pauses } from "./pauses.ts";
import { Policer } from "./policer.ts";
import { changedLink, type LinkSettings, linkSchema, PERFECT_LINK } from "./settings.ts";
import { TracePlayer } from "./trace.ts";

export type { LinkMeasurement };

/** Packets held at once, queued or in flight. Any more are dropped as by a full queue. */
const MOST_PACKETS = 50_000;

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

/** One direction of a path: loss, a policer, a queue served at the capacity, then delay. */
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
  readonly #meter: Meter;
  #settings = PERFECT_LINK;
  #policer: Policer | undefined;
  #coDel: CoDel | undefined;
  #pauses: Pauses | undefined;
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
    this.#meter = new Meter(this.#capacity, historySeconds);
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
    return this.#meter.between(from, to, this.elapsed);
  }

  /** Discards every packet on the way, so that no alarm stays set. */
  clear(): void {
    this.#queue.length = this.#flight.length = this.#queuedBits = 0;
    this.#arm();
  }

  #apply(changes: LinkSettings, now: Micros): void {
    const before = this.#settings;
    this.#settings = changedLink(before, check(linkSchema, changes, "link"));
    const gives = (...keys: (keyof LinkSettings)[]): boolean =>
      keys.some((key) => changes[key] !== undefined);
    const { trace, discipline, policerMbps, policerBurstBytes, pauseMs, pauseEverySeconds } = this.#settings;
    const traced = trace.length > 0 || before.trace.length > 0;
    const newCapacity = gives("mbps") || (traced && gives("trace", "traceStartSeconds"));
    const newPauses = gives("pauseMs", "pauseEverySeconds");
    if (newCapacity) this.#planCapacity(now);
    if (gives("outages")) this.#outagesOrigin = now;
    if (gives("policerMbps", "policerBurstBytes"))
      this.#policer = policerMbps < Infinity ? new Policer(policerMbps, policerBurstBytes, now) : undefined;
    if (discipline !== before.discipline)
      this.#coDel = discipline === "codel" ? new CoDel(this.#managedQueue()) : undefined;
    if (newPauses) {
      this.#pauses =
        pauseMs > 0
          ? new Pauses(fork(this.#random), pauseMs * MILLISECOND, pauseEverySeconds * SECOND, now)
          : undefined;
    }
    // The head may be waiting on a trace or a pause that no longer applies.
    if ((newCapacity || newPauses) && this.#headStart > now) this.#startHead(now);
  }

  #planCapacity(now: Micros): void {
    const { mbps, trace, traceStartSeconds } = this.#settings;
    const traceZero = now - this.#origin - traceStartSeconds * SECOND;
    const plan = trace.length > 0 ? new TracePlayer(trace, traceZero) : mbps;
    const seconds = this.#seconds(now);
    this.#capacity.set(seconds, plan, seconds - this.#historySeconds);
  }

  #managedQueue(): ManagedQueue {
    return {
      headEnteredAt: () => (this.#queue[0] as Transit).at,
      bitsBehindHead: () => this.#queuedBits - (this.#queue[0] as Transit).bits,
      dropHead: (now) => {
        this.#queuedBits -= (this.#queue.shift() as Transit).bits;
        this.#meter.dropped.add(this.#seconds(now));
      },
    };
  }

  #enter(route: Route, packet: unknown, bytes: number): boolean {
    const now = this.#scheduler.now();
    const seconds = this.#seconds(now);
    this.#transmit(now);
    this.#meter.packets.add(seconds);
    if (this.#isDown(now) || this.#drawLoss()) {
      this.#meter.lost.add(seconds);
      return false;
    }
    const bits = 8 * (bytes + this.#settings.overheadBytes);
    // A Mbit/s is a bit per microsecond.
    const wait = this.#queuedBits / this.#capacity.mbpsAt(seconds);
    if (
      this.#policer?.admit(bits, now) === false ||
      wait > this.#settings.queueMs * MILLISECOND ||
      this.#queue.length + this.#flight.length >= MOST_PACKETS
    ) {
      this.#meter.dropped.add(seconds);
      return false;
    }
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
    if (this.#queue.length === 0) return;
    this.#coDel?.onDequeue(at);
    const { bits } = this.#queue[0] as Transit;
    const { trace } = this.#capacity;
    let start = this.#pauses?.runningAt(at) ?? at;
    // A trace sends in an instant, so all of a packet's time there is waiting.
    if (trace) start = Math.max(start, this.#origin + trace.carry(start - this.#origin, bits));
    const end = trace ? start : start + bits / this.#capacity.mbpsAt(this.#seconds(start));
    // A packet that a pause interrupts leaves as the pause ends.
    this.#headEnd = this.#pauses?.runningAt(end) ?? end;
    this.#headStart = start + (this.#headEnd - end);
  }

  /** Catches up with the transmissions that ended by `now`, each at its exact time however late we are. */
  #transmit(now: Micros): void {
    while (this.#queue.length > 0 && this.#headEnd <= now) {
      const transit = this.#queue.shift() as Transit;
      const seconds = this.#seconds(this.#headEnd);
      this.#queuedBits -= transit.bits;
      if (this.#isDown(this.#headEnd)) this.#meter.lost.add(seconds);
      else {
        this.#meter.bits.add(seconds, transit.bits);
        this.#meter.queueDelayMs.add(seconds, (this.#headStart - transit.at) / MILLISECOND);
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
        this.#meter.lateMs.add(this.#seconds(now), Math.round((now - at) / 100) / 10);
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
