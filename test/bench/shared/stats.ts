/** The value that `share` (0 to 1) of the values do not exceed. NaN when there are none. */
export function percentile(values: readonly number[], share: number): number {
  const rising = values.toSorted((a, b) => a - b);
  return rising[Math.max(0, Math.ceil(share * rising.length) - 1)] ?? Number.NaN;
}

/** With an even count, halfway between the middle two. */
export function median(values: readonly number[]): number {
  const rising = values.toSorted((a, b) => a - b);
  return mean(rising.slice((rising.length - 1) >> 1, (rising.length >> 1) + 1));
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** Standard deviation over mean. */
export function variation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2))) / centre;
}
