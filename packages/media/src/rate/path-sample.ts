import type { Micros } from "@weir/dccp";

/** What one report said that was new. */
export interface PathSample {
  readonly arrived: number;
  readonly arrivedBytes: number;
  readonly lost: number;
  /** The least one-way delay, with the unknown but steady offset between the two clocks. */
  readonly leastDelay: Micros;
  /** When the last of the packets came, on the receiver's clock moved by that same offset. */
  readonly lastArrival: Micros;
  /** Bytes that were sent close behind another packet, and the time that they took to arrive after it. */
  readonly trainBytes: number;
  readonly trainTime: Micros;
  /** Of the newest packet, less its wait for the report. */
  readonly rtt: Micros;
}
