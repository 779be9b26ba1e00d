import type { Micros } from "@weir/dccp";
import type { Load, Plan } from "../rate/plan.ts";
import { parityFor } from "../repair/redundancy.ts";
import { FRAGMENT_HEADER_SIZE, SEQUENCE_SIZE } from "../wire/video-packet.ts";
import { DeadlineQueue } from "./deadline-queue.ts";
import { OutgoingFrame } from "./outgoing-frame.ts";
import type { SharedFrame } from "./shared-frame.ts";

/** Fragments in a packet, when frames are packed. */
const PACKED_PIECES = 4;
/** Packets that frames may save up for parity, or owe. */
const MAX_CREDIT = 3;
/** Frames over which the load is averaged. */
const MEMORY = 32;
/** The most time that a large frame is given for its size. */
const MAX_OWN_TIME: Micros = 3_000_000;

/** Cuts one viewer's frames, gives each its parity and its deadline, and queues it. */
export class Framer implements Load {
  readonly queue = new DeadlineQueue();
  parity = 0;
  frameInterval: Micros = 33_333;
  /** The flow's largest payload. */
  #payload = 1000;
  #number = 0;
  #lastTimestamp: Micros = -Infinity;
  #lastDeadline: Micros = 0;
  #credit = 0;
  /** Averages, for each frame. */
  #pictureBytes = 1;
  #plannedBytes = 1;

  get backlog(): number {
    return this.queue.backlog;
  }

  get waitingFrames(): number {
    return this.queue.waitingFrames;
  }

  get needsKeyframe(): boolean {
    return this.queue.needsKeyframe;
  }

  get efficiency(): number {
    return this.#pictureBytes / this.#plannedBytes;
  }

  get room(): number {
    return this.#payload - SEQUENCE_SIZE - FRAGMENT_HEADER_SIZE;
  }

  /** Bytes of picture in a full packet. A plan can be older than a fall in the limit. */
  roomUnder(plan: Plan): number {
    return Math.min(this.room, plan.room);
  }

  /** Frames that were cut for larger packets cannot be sent once the limit has fallen. */
  fit(payload: number): void {
    const hasFallen = payload < this.#payload;
    this.#payload = payload;
    if (hasFallen && this.queue.hasFragmentOver(this.room)) this.queue.clear();
  }

  add(frame: SharedFrame, plan: Plan, patience: Micros, replay: boolean, now: Micros): void {
    const { queue } = this;
    if (queue.needsKeyframe && !frame.key) {
      queue.dropped++;
      return;
    }
    // A keyframe is a way out of a backlog.
    if (frame.key && queue.backlog > plan.rate / 10) queue.clear();
    const size = frame.data.length;
    const full = FRAGMENT_HEADER_SIZE + this.roomUnder(plan);
    const piece = Math.floor(full / (plan.packed ? PACKED_PIECES : 1));
    // The count of fragments has 16 bits.
    const fragments = frame.cut(Math.max(piece - FRAGMENT_HEADER_SIZE, Math.ceil(size / 0xffff)));
    const parity = plan.packed ? 0 : this.#parityFor(fragments.count, plan);
    const planned = (size / fragments.count + FRAGMENT_HEADER_SIZE) * (fragments.count + parity);
    const interval = frame.timestamp - this.#lastTimestamp;
    if (interval > 0 && interval < 500_000) this.frameInterval += (interval - this.frameInterval) / MEMORY;
    this.#lastTimestamp = frame.timestamp;
    this.#pictureBytes += (size - this.#pictureBytes) / MEMORY;
    this.#plannedBytes += (planned - this.#plannedBytes) / MEMORY;

    // A large frame gets the time it needs, and those behind it catch up at a third of real time.
    const ownTime = Math.min(MAX_OWN_TIME, (planned * 1e6) / plan.rate);
    const own = now + patience + 2 * Math.min(500_000, plan.rtt) + ownTime;
    const behind = Math.min(own + MAX_OWN_TIME, this.#lastDeadline + 10_000);
    const deadline = frame.key ? own : Math.max(own, behind);
    this.#lastDeadline = deadline;
    queue.push(new OutgoingFrame(frame, { fragments, parity, number: this.#number++, deadline, replay }));
  }

  /** As much of what the loss calls for as TFRC has packets to spare. */
  #parityFor(count: number, { loss, rtt, packetsPerFrame }: Plan): number {
    const wanted = parityFor(count, loss, rtt);
    const spare = this.#credit + packetsPerFrame - count;
    const parity = Math.max(0, Math.min(wanted, Math.round(spare)));
    this.parity += (wanted - this.parity) / MEMORY;
    this.#credit = Math.max(-MAX_CREDIT, Math.min(MAX_CREDIT, spare - parity));
    return parity;
  }
}
