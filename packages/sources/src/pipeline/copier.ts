import type { Frame, Rendition } from "@weir/media";
import { BitStreamFilter, BitStreamFilterContext, type CodecParameters, type Packet } from "node-av/lib";
import { joinAnnexB, NAL, nalType, splitAnnexB } from "../h264.ts";
import { planLadder } from "../ladder.ts";
import { parseSps } from "../sps.ts";
import { check, MICROSECONDS, newPacket, stampOf } from "./av.ts";

/** Baseline, Main and High: what every browser decodes. */
const PLAYABLE = /^avc1\.(42|4d|64)/;
/** B-frames show within this many packets of a keyframe, so as many are kept for a decoder to start from. */
const KEPT = 8;
/** Packets with no keyframe, after which the stream is taken to have none. */
const MAX_UNKEYED_PACKETS = 600;

export interface CopierOutput {
  copy(frame: Frame, rendition: Rendition): Promise<void>;
  /** Takes over for good, once the stream has proved unsuitable. */
  decode(packet: Packet | null): Promise<void>;
  warn(why: string): void;
}

/** Passes H.264 on as browsers want it: Annex B, with the parameter sets on each keyframe. */
export class Copier {
  readonly #filter = new BitStreamFilterContext();
  readonly #maxPixels: number;
  readonly #output: CopierOutput;
  #sets: { sps?: Uint8Array; pps: Uint8Array[] } = { pps: [] };
  #rendition: Rendition | undefined;
  #kept: Packet[] = [];
  #last = -Infinity;
  #waited = 0;
  #givenUp = false;

  constructor(parameters: CodecParameters, maxPixels: number, output: CopierOutput) {
    this.#maxPixels = maxPixels;
    this.#output = output;
    const filter = this.#filter;
    filter.alloc(BitStreamFilter.getByName("h264_mp4toannexb") as BitStreamFilter);
    parameters.copy(filter.inputCodecParameters as CodecParameters);
    filter.inputTimeBase = MICROSECONDS;
    check(filter.init(), "read the H.264 stream");
    this.#keepSets(splitAnnexB(filter.outputCodecParameters?.extradata ?? new Uint8Array(0)));
  }

  async push(packet: Packet | null): Promise<void> {
    if (!packet) this.#filter.free();
    if (!packet || this.#givenUp) return this.#output.decode(packet);
    const units = this.#unitsOf(packet);
    const key = units.some((unit) => nalType(unit) === NAL.idr);
    if (key) for (const old of this.#kept.splice(0)) old.free();
    if (this.#kept.length < KEPT) this.#kept.push(packet.clone() as Packet);
    this.#keepSets(units);
    const timestamp = stampOf(packet.pts) ?? stampOf(packet.dts) ?? Math.max(0, this.#last);
    const problem = this.#problemWith(key, timestamp);
    if (problem) return this.#giveUp(problem);
    const { sps, pps } = this.#sets;
    const slices = units.filter((unit) => nalType(unit) === NAL.slice || nalType(unit) === NAL.idr);
    if (!this.#rendition || !sps || slices.length === 0) return;
    this.#last = timestamp;
    const data = joinAnnexB(key ? [sps, ...pps, ...slices] : slices);
    await this.#output.copy({ timestamp, key, data }, this.#rendition);
  }

  #unitsOf(packet: Packet): Uint8Array[] {
    const [given, taken] = [packet.clone() as Packet, newPacket()];
    const passed = packet.size > 0 && this.#filter.sendPacketSync(given) >= 0;
    const data = passed && this.#filter.receivePacketSync(taken) >= 0 ? taken.data : null;
    const units = splitAnnexB(Buffer.from(data ?? []));
    for (const used of [given, taken]) used.free();
    return units;
  }

  #keepSets(units: readonly Uint8Array[]): void {
    const pps = units.filter((unit) => nalType(unit) === NAL.pps);
    const sps = units.find((unit) => nalType(unit) === NAL.sps) ?? this.#sets.sps;
    this.#sets = { sps, pps: pps.length > 0 ? pps : this.#sets.pps };
  }

  #problemWith(key: boolean, timestamp: number): string | undefined {
    if (!key) {
      if (++this.#waited > MAX_UNKEYED_PACKETS) return "it has too few keyframes";
      return timestamp < this.#last && this.#kept.length < KEPT ? "it has B-frames" : undefined;
    }
    this.#waited = 0;
    if (!this.#sets.sps) return undefined;
    const format = parseSps(this.#sets.sps);
    if (!PLAYABLE.test(format.codec)) return "browsers lack its profile";
    if (format.width * format.height > this.#maxPixels) return "it is too large";
    // A guess, which the server corrects by what it measures.
    const bitrate = planLadder(format, { maxHeight: 1080 }).at(-1)?.minBitrate as number;
    this.#rendition = { ...format, bitrate };
    return undefined;
  }

  async #giveUp(why: string): Promise<void> {
    this.#givenUp = true;
    this.#output.warn(why);
    for (const packet of this.#kept.splice(0)) {
      await this.#output.decode(packet);
      packet.free();
    }
  }
}
