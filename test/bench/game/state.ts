import { randomFillSync } from "node:crypto";
import { bytes, latest, unreliable } from "@weir/client";
import { Scheduler, timerClock } from "@weir/session";
import { atFixedRate } from "../../../packages/server/src/rooms/fixed-rate.ts";

export const TICKS_PER_SECOND = 60;
const STATE_BYTES = 200;
export const INPUT_BYTES = 16;
export const channels = { state: latest({ codec: bytes }), input: unreliable({ codec: bytes }) };

/** A client's ticks are a little slower than the server's, so that they fall at every phase of them. */
export const CLIENT_TICKS_PER_SECOND = 59;

/** Milliseconds on a clock that all processes of the machine share. */
export function clock(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}

/** An update that says when it was made. The rest is noise, so that no patch can shorten it. */
export function newState(): Uint8Array {
  const state = randomFillSync(new Uint8Array(STATE_BYTES));
  new DataView(state.buffer).setFloat64(0, clock());
  return state;
}

export function madeAt(state: Uint8Array): number {
  return new DataView(state.buffer, state.byteOffset).getFloat64(0);
}

const scheduler = new Scheduler(timerClock(globalThis));

/** Ticks with no drift, until the function returned is called. */
export function every(perSecond: number, tick: () => void): () => void {
  const task = atFixedRate(scheduler, perSecond, tick);
  return () => scheduler.retire(task);
}
