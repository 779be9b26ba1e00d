import type { BytesPerSecond, Micros } from "@weir/dccp";
import type { Estimator } from "./estimator.ts";
import type { LossVerdict } from "./loss-verdict.ts";
import { isRivalled, type Limiter, type Load, type Plan, type RateState } from "./plan.ts";

/** Share of TFRC's packets to plan on. The rest lets a frame leave without waiting for its pacing. */
const PLANNED_SHARE = 0.8;
/** Packets a frame below which frames are packed, and how full packets then get. */
const PACKED = { below: 1.2, fill: 0.86 };
/** A link under this `rate` may have a buffer of just two large packets, so a flow with this `share` of it keeps to a smaller `room`. */
const SLOW_LINK = { rate: 375_000, share: 0.5, room: 1000 };
/** Keyframes come on top of a rendition's bitrate. */
const KEYFRAME_ROOM = 1.1;
/** Frames that wait before the sender counts as behind. */
const BEHIND_FRAMES = 2;
/** Bytes in flight: so many times the share of a round trip and this much queue, and never less than the last. */
const WINDOW = { gain: 1.25, queue: 120_000, least: 2_400 };
/** A frame is spread over this part of its interval until congestion is this long past; then less and less. */
const PACE = { gain: 1.25, calmAfter: 4_000_000, most: 12_500_000 };

/** What the controller has settled on. */
export interface Decision {
  readonly state: RateState;
  readonly limitedBy: Limiter;
  readonly rate: BytesPerSecond;
  readonly congestedAt: Micros;
  /** Our share of the link, as far as is known. `rate` is less while a queue is paid back. */
  readonly share: BytesPerSecond;
  /** Packets a second that TFRC allows; `Infinity` before a connection's first report. */
  readonly packetRate: number;
  readonly padding: boolean;
}

/**
 * Works the controller's decision out into a plan: the bitrates, the pace, the window, and how frames are cut.
 *
 * TFRC's rate is proportional to the mean packet size (RFC 5348 §4.1), so it limits packets and not bytes. An
 * encoder that followed the byte rate would make smaller packets, be allowed less, and dwindle to nothing.
 */
export class Planner {
  /** It changes in place. */
  readonly plan: { -readonly [Key in keyof Plan]: Plan[Key] } = {
    state: "growing",
    limitedBy: "ramp",
    bitrate: 0,
    estimated: 0,
    proven: 0,
    congestedAt: -Infinity,
    rate: 0,
    pace: 0,
    window: 0,
    padding: false,
    loss: 0,
    rtt: 0,
    audioLoss: 0,
    packetsPerFrame: 0,
    packed: false,
    room: 0,
    weight: 1,
  };
  /** TFRC's packets leave the picture less than the share would. */
  isShortOfPackets = false;
  readonly #path: Estimator;
  readonly #verdict: LossVerdict;
  readonly #load: Load;

  constructor(path: Estimator, verdict: LossVerdict, load: Load) {
    this.#verdict = verdict;
    this.#path = path;
    this.#load = load;
  }

  get isBehind(): boolean {
    return this.#load.waitingFrames >= BEHIND_FRAMES;
  }

  /** What the flow needs for a picture of `bitrate`. */
  rateFor(bitrate: number): BytesPerSecond {
    return (KEYFRAME_ROOM * bitrate) / 8 / this.#load.efficiency;
  }

  update({ state, limitedBy, share, rate, packetRate, congestedAt, padding }: Decision, now: Micros): void {
    const { rtt, queueDelay, steadyRate, trainRate, loss, calmLoss } = this.#path;
    const { frameInterval, efficiency } = this.#load;
    const { plan } = this;
    const rivalled = isRivalled(state);
    const fillsSlowLink = !rivalled && share > SLOW_LINK.share * trainRate && trainRate < SLOW_LINK.rate;
    plan.room = Math.min(this.#load.room, fillsSlowLink ? SLOW_LINK.room : Infinity);
    const isOpening = packetRate === Infinity;
    const packetsPerFrame = (packetRate * frameInterval) / 1e6;
    // Behind a rival's queue a few milliseconds are not missed, and its losses come in runs that defeat parity.
    const packed =
      (this.#verdict.isCongestion && share > 0.7 * packetRate * plan.room) ||
      PLANNED_SHARE * packetsPerFrame < PACKED.below;
    const most = this.#pictureRate(packetsPerFrame, packed);
    this.isShortOfPackets = most < share * efficiency;
    const bitrateOf = (flow: BytesPerSecond): number => 8 * Math.min(flow * efficiency, most);

    const loop = (rivalled ? rtt : Math.max(rtt / 4, rtt - queueDelay)) + WINDOW.queue;
    // Near a known limit frames are spread out, so that flows see one queue and not each other's bursts.
    // Otherwise one leaves just faster than the link takes it: it is no later, and audio does not queue behind it.
    const calm = Math.max(0, Math.min(1, (now - congestedAt) / PACE.calmAfter - 1));
    const pace = Math.max(rate * PACE.gain * (1 + 0.2 * calm), calm * 1.1 * Math.min(PACE.most, trainRate));

    plan.state = state;
    plan.limitedBy = limitedBy;
    plan.bitrate = bitrateOf(rate);
    plan.estimated = bitrateOf(share);
    plan.proven = bitrateOf(steadyRate);
    plan.congestedAt = congestedAt;
    plan.rate = rate;
    // Until the first report the rate is only a guess, and Quick-Start's pacing and the window are enough.
    plan.pace = isOpening ? Infinity : pace;
    plan.window = Math.max(WINDOW.least, (WINDOW.gain * share * loop) / 1e6);
    plan.padding = padding;
    plan.loss = this.#verdict.toRepair;
    plan.rtt = rtt;
    plan.audioLoss = rivalled ? loss : calmLoss;
    plan.packetsPerFrame = packetsPerFrame;
    plan.packed = packed;
    plan.weight = this.#verdict.weight;
  }

  /** What TFRC's packets leave for the video itself. */
  #pictureRate(packetsPerFrame: number, packed: boolean): BytesPerSecond {
    const { parity, frameInterval } = this.#load;
    const whole = Math.max(PACKED.below, PLANNED_SHARE * packetsPerFrame - parity);
    // On average half of a frame's last packet is empty.
    const filled = packed ? PACKED.fill * packetsPerFrame : Math.max(PACKED.fill * whole, whole - 0.5);
    return (filled * this.plan.room * 1e6) / frameInterval;
  }
}
