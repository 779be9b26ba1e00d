import type { Micros } from "@weir/dccp";
import { parityLimit } from "./erasure-code.ts";

/** The mean wait for retransmissions that a frame may suffer: 2% of frames at 50 ms RTT, 0.5% at 200 ms. */
const TOLERATED_WAIT: Micros = 1_000;
const TOLERATED_AUDIO_LOSS = 0.001;
export const MAX_AUDIO_COPIES = 3;

/** The fewest parity fragments that make a retransmission rare enough for what it costs on this path. */
export function parityFor(count: number, loss: number, rtt: Micros): number {
  const most = Math.min(Math.ceil(count / 2), parityLimit(count) - count);
  let parity = 0;
  while (parity < most && chanceOfLosingOver(parity, count + parity, loss) * rtt > TOLERATED_WAIT) parity++;
  return parity;
}

/** How many earlier frames each audio packet should repeat. */
export function audioCopiesFor(loss: number): number {
  let copies = 0;
  while (copies < MAX_AUDIO_COPIES && loss ** (copies + 1) > TOLERATED_AUDIO_LOSS) copies++;
  return copies;
}

/** The binomial tail. */
function chanceOfLosingOver(spare: number, sent: number, loss: number): number {
  if (loss >= 1) return 1;
  let term = (1 - loss) ** sent;
  let covered = term;
  for (let lost = 1; lost <= spare; lost++) {
    term *= ((sent - lost + 1) / lost) * (loss / (1 - loss));
    covered += term;
  }
  return 1 - covered;
}
