import type { BytesPerSecond, Micros } from "../units.ts";

/** RFC 5348 §3.1, with b = 1 and t_RTO = 4R. Infinite while there is no loss. */
export function throughput(segmentSize: number, rtt: Micros, lossEventRate: number): BytesPerSecond {
  const p = lossEventRate;
  const rounds = Math.sqrt((2 * p) / 3) + 12 * Math.sqrt((3 * p) / 8) * p * (1 + 32 * p * p);
  return (segmentSize * 1e6) / (rtt * rounds);
}

const LEAST_LOSS_EVENT_RATE = 2 ** -32;

/** The loss event rate at which `throughput` gives `rate` (RFC 5348 §6.3.1), within 2^-32 to 1. */
export function lossEventRateFor(segmentSize: number, rtt: Micros, rate: BytesPerSecond): number {
  let low = LEAST_LOSS_EVENT_RATE;
  let high = 1;
  for (let step = 0; step < 32; step++) {
    const middle = Math.sqrt(low * high);
    if (throughput(segmentSize, rtt, middle) > rate) low = middle;
    else high = middle;
  }
  return high;
}
