/** The average loss interval (RFC 5348 §5.4) with history discounting (§5.5). Lists run newest first. */

const WEIGHTS = [1, 1, 1, 1, 0.8, 0.6, 0.4, 0.2];
/** The closed intervals that count, and the current one. */
export const REPORTED_INTERVALS = WEIGHTS.length + 1;
const DISCOUNT_THRESHOLD = 0.25;

export interface WeightedInterval {
  /** In data packets. */
  length: number;
  /** DF_i. */
  discount: number;
}

function closedMean(intervals: readonly WeightedInterval[]): number {
  let total = 0;
  let weights = 0;
  for (let i = 1; i < Math.min(intervals.length, REPORTED_INTERVALS); i++) {
    const { length, discount } = intervals[i] as WeightedInterval;
    const weight = (WEIGHTS[i - 1] as number) * discount;
    total += length * weight;
    weights += weight;
  }
  return total / weights;
}

/** DF: how much less the past counts, given how long the current interval has grown. */
export function generalDiscount(intervals: readonly WeightedInterval[]): number {
  const current = intervals[0];
  if (!current || intervals.length < 2) return 1;
  return Math.min(1, Math.max((2 * closedMean(intervals)) / current.length, DISCOUNT_THRESHOLD));
}

/** 0 until there is a closed interval. TFRC-SP leaves out a current one that is short (RFC 4828 §3). */
export function lossEventRateOf(intervals: readonly WeightedInterval[], countCurrent: boolean): number {
  const current = intervals[0];
  if (!current || intervals.length < 2) return 0;
  let mean = closedMean(intervals);
  if (countCurrent) {
    const general = generalDiscount(intervals);
    let total = current.length;
    let weights = 1;
    for (let i = 1; i < Math.min(intervals.length - 1, WEIGHTS.length); i++) {
      const { length, discount } = intervals[i] as WeightedInterval;
      const weight = (WEIGHTS[i] as number) * discount * general;
      total += length * weight;
      weights += weight;
    }
    mean = Math.max(mean, total / weights);
  }
  return 1 / Math.max(mean, 1);
}
