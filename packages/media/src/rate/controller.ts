import type { BytesPerSecond, Micros } from "@weir/dccp";
import { Backoff, BETA, type CongestionEvent, recoveredShare } from "./backoff.ts";
import { BindingLimiter } from "./binding-limiter.ts";
import { Estimator } from "./estimator.ts";
import { CarrierLimiter } from "./limiters/carrier.ts";
import { DelayLimiter } from "./limiters/delay.ts";
import type { RateLimiter, Situation } from "./limiters/limiter.ts";
import { LossLimiter } from "./limiters/loss.ts";
import { MAX_UNPROVEN, RampLimiter } from "./limiters/ramp.ts";
import { TfrcLimiter } from "./limiters/tfrc.ts";
import { LinkCapacity } from "./link-capacity.ts";
import { LossVerdict } from "./loss-verdict.ts";
import type { PathSample } from "./path-sample.ts";
import type { Congestion, Limiter, Load, Plan, RateLimits, RateState } from "./plan.ts";
import { Planner } from "./planner.ts";
import { RateFloor } from "./rate-floor.ts";
import { RivalDetector } from "./rival-detector.ts";

/** Where the search for the path's rate begins, and the least that is ever planned. */
const INITIAL_RATE: BytesPerSecond = 125_000;
const MIN_RATE: BytesPerSecond = 4_000;
/** A longer wait for a report earns no more growth than this. */
const MAX_STEP: Micros = 200_000;
/** No queue stands still for this long while the rate falls: the route has grown. */
const LEVEL_FOR: Micros = 1_000_000;

export interface ControllerOptions {
  readonly congestion?: Congestion | undefined;
  /** Added to `now`, it gives the time of day, by which flows that do not know of each other yield together. */
  readonly clockOffset?: Micros | undefined;
}

/**
 * The one owner of the video rate: reports, outages and limits go in, and a `Plan` comes out.
 *
 * At each report the path is measured, congestion events and rivals are followed, and every limiter is asked
 * for its rate. The least of those is the share. See docs/rate-control.md.
 */
export class RateController {
  readonly path = new Estimator();
  congestion: Congestion;
  /** What each limiter allowed at the last report, from which that decision can be traced. */
  readonly allowed: Record<Limiter, BytesPerSecond> = {
    tfrc: Infinity,
    delay: Infinity,
    loss: Infinity,
    carrier: Infinity,
    ramp: INITIAL_RATE,
  };
  readonly #verdict = new LossVerdict(this.path);
  readonly #backoff = new Backoff(this.path);
  readonly #delay = new DelayLimiter(this.path, this.#backoff);
  readonly #floor = new RateFloor(this.path);
  readonly #capacity = new LinkCapacity(this.path);
  readonly #binding = new BindingLimiter();
  readonly #tfrc: TfrcLimiter;
  /** Of two that allow the same, the earlier binds. */
  readonly #limiters: readonly RateLimiter[];
  readonly #rival: RivalDetector;
  readonly #planner: Planner;
  #leastBitrate = 0;
  #isProbing = false;
  /** Our share of the link, as far as is known, and what is sent of it. Only `#setShare` writes them. */
  #share = INITIAL_RATE;
  #rate = INITIAL_RATE;
  #isDown = false;
  #reportedAt: Micros = -Infinity;
  #congestedAt: Micros = -Infinity;

  constructor(load: Load, { congestion = "adaptive", clockOffset = 0 }: ControllerOptions = {}) {
    const { path } = this;
    this.congestion = congestion;
    this.#rival = new RivalDetector(path, this.#verdict, clockOffset);
    this.#planner = new Planner(path, this.#verdict, load);
    this.#tfrc = new TfrcLimiter(this.plan);
    const loss = new LossLimiter(path, this.#backoff);
    this.#limiters = [this.#tfrc, this.#delay, loss, new CarrierLimiter(path), new RampLimiter(path)];
    this.replan(0);
  }

  get plan(): Plan {
    return this.#planner.plan;
  }

  setLimits(limits: RateLimits, now: Micros): void {
    this.#isProbing = limits.probing;
    // The search begins no lower than all the pictures need, but the floor is only that of the least.
    const all = limits.leastBitrates.reduce((sum, bitrate) => sum + bitrate, 0);
    this.#leastBitrate = Math.min(all, ...limits.leastBitrates);
    if (this.#congestedAt === -Infinity) this.#setShare(Math.max(this.#share, this.#planner.rateFor(all)));
    this.replan(now);
  }

  /** The load has changed. */
  replan(now: Micros): void {
    const decision = {
      state: this.#state,
      limitedBy: this.#binding.name,
      share: this.#share,
      rate: this.#rate,
      packetRate: this.#tfrc.packetRate,
      congestedAt: this.#congestedAt,
      padding: this.#isProbing,
    };
    this.#planner.update(decision, now);
  }

  /** `packetRate` is what TFRC allows, in packets a second. */
  onReport(sample: PathSample, packetRate: number, now: Micros): void {
    const elapsed = Math.min(MAX_STEP, Math.max(0, now - this.#reportedAt));
    this.#reportedAt = now;
    this.path.onSample(sample, now);
    this.#capacity.update(now);
    this.#tfrc.onPacketRate(packetRate, elapsed);
    if (!this.#isDown) {
      const hasOwnLoss = sample.lost > 0 && this.#verdict.isOurDoing(now);
      const share = this.#followCongestion(hasOwnLoss, elapsed, now);
      this.#decide({
        now,
        elapsed,
        share,
        hasOwnLoss,
        state: this.#state,
        congestedAt: this.#congestedAt,
        hasLinkGrown: this.#capacity.hasGrown,
        isBehind: this.#planner.isBehind,
      });
    }
    const state = this.#state;
    if (state !== "growing") this.#congestedAt = now;
    const mayWeigh = this.congestion !== "strict" && state === "growing" && !this.#rival.isSuspected;
    this.#verdict.update(state, mayWeigh, this.#capacity.hasGrown, elapsed);
    this.replan(now);
  }

  /** Reports have stopped. The path may come back as another. */
  onOutage(now: Micros): void {
    this.#isDown = true;
    this.#setShare(this.#share / MAX_UNPROVEN);
    this.#rival.forget();
    this.#verdict.onOutage();
    this.replan(now);
  }

  /** A new connection carries the video from here on. */
  onOpen(rtt: Micros = this.path.rtt, now: Micros): void {
    this.path.onRestart(rtt);
    this.#tfrc.onRestart();
    this.#backoff.end();
    this.#rival.forget();
    this.#reportedAt = Infinity;
    this.#isDown = false;
    this.replan(now);
  }

  get #state(): RateState {
    if (this.#isDown) return "down";
    if (this.#rival.isPresent) return this.#rival.probe ? "yielding" : "competing";
    return this.#backoff.event ? "draining" : "growing";
  }

  get #leastRate(): BytesPerSecond {
    return this.#planner.rateFor(this.#leastBitrate);
  }

  #setShare(share: BytesPerSecond, rate: BytesPerSecond = share): void {
    this.#share = Math.max(MIN_RATE, share);
    this.#rate = Math.max(MIN_RATE, Math.min(share, rate));
  }

  #decide(situation: Situation): void {
    const { allowed } = this;
    const { state, elapsed, now } = situation;
    let least: Limiter = "tfrc";
    let lowest = Infinity;
    for (const limiter of this.#limiters) {
      const { name } = limiter;
      const rate = limiter.limit(situation);
      allowed[name] = rate;
      if (rate < lowest) [least, lowest] = [name, rate];
    }
    const isUnderFloor = lowest <= this.#leastRate && !this.#rival.isPresent;
    const floor = this.#floor.holds(isUnderFloor, elapsed, now) ? this.#leastRate : 0;
    const share = Math.min(allowed.tfrc, Math.max(floor, lowest));
    const gain = state === "draining" ? this.#delay.drainGain : 1;
    // A yield goes under the floor, or flows that only just fit would never find the queue empty.
    this.#setShare(share, this.#rival.probe?.rate ?? Math.max(floor, gain * share));
    this.#noteLimit(least, elapsed, now);
  }

  /** Remembers what the decision has shown: which limit was met, and at what rate. */
  #noteLimit(least: Limiter, elapsed: Micros, now: Micros): void {
    const { steadyRate, queuedAt, lostAt } = this.path;
    const [share, isRivalled, isDraining] = [this.#share, this.#rival.isPresent, this.#state === "draining"];
    // TFRC counts packets, so it may hold the picture, or hold frames back, under its rate in full ones.
    const holdsFrames = least === "carrier" && this.allowed.tfrc < MAX_UNPROVEN * share;
    const isHeldByTfrc = isRivalled || holdsFrames || (!isDraining && this.#planner.isShortOfPackets);
    this.#binding.update(isHeldByTfrc ? "tfrc" : least, Math.max(share, steadyRate), elapsed, now);

    const isRivalFelt = isRivalled && Math.max(queuedAt, lostAt) === now;
    // Frames wait behind any keyframe, so the carrier counts only once it binds steadily.
    const isCarrierFull = least === "carrier" && this.#binding.name === "carrier";
    if (isDraining || isRivalFelt || isCarrierFull)
      this.#capacity.onFull(Math.max(steadyRate, share / MAX_UNPROVEN));
  }

  /** Begins and ends congestion events and rivalry. Returns the share to go on from: more, if cuts were for nothing. */
  #followCongestion(hasOwnLoss: boolean, elapsed: Micros, now: Micros): BytesPerSecond {
    const [backoff, rival] = [this.#backoff, this.#rival];
    rival.age(elapsed, now);
    if (rival.isPresent && this.#capacity.hasGrown) rival.forget();
    if (rival.isPresent) return this.#followRival(now);
    const isRerouted = this.#followRoute(now);
    const isCongested = this.path.hasQueue || hasOwnLoss;
    const event = backoff.event ?? (isCongested ? backoff.begin(this.#share, this.#congestedAt) : undefined);
    if (!event) return this.#share;

    const share = isRerouted ? Math.max(this.#share, event.priorShare) : this.#share;
    const goesOn = backoff.step(event, share, hasOwnLoss, now);
    // A cut that the floor undid was none.
    const wasCutInVain =
      backoff.cut.at === now && backoff.cut.followsVainCut && !this.#floor.hasHeldLately(now);
    if (!goesOn) rival.onEventEnd(event, now);
    else if (wasCutInVain) rival.onVainCut(event, now);
    if (rival.isProven(now)) {
      rival.compete(now);
      return this.#endEvent(event, Math.max(share, event.priorShare), now);
    }
    return goesOn ? share : this.#endEvent(event, Math.max(share, recoveredShare(event)), now);
  }

  #followRival(now: Micros): BytesPerSecond {
    const rival = this.#rival;
    const { probe } = rival;
    rival.recheck(this.#share, now);
    return probe && !rival.isPresent ? Math.min(this.#share, probe.rate / BETA) : this.#share;
  }

  #endEvent(event: CongestionEvent, share: BytesPerSecond, now: Micros): BytesPerSecond {
    this.#backoff.end();
    // What cost us no rate was no congestion, and the search goes on at the speed that it had.
    this.#congestedAt = share < event.priorShare ? now : event.priorCongestedAt;
    return share;
  }

  /** Returns whether what looked like a queue has proved to be a longer route. */
  #followRoute(now: Micros): boolean {
    const { level, noise, levelSince, rtt } = this.path;
    // A full queue stands still too, but loses more than usual.
    if (level <= noise / 2 || now - levelSince <= LEVEL_FOR + rtt || this.#verdict.isOverflowing(now))
      return false;
    if (this.#floor.hasHeldLately(now)) return false;
    this.path.rebase(now);
    this.#floor.renew();
    return true;
  }
}
