/** Circular arithmetic on 48-bit sequence numbers (RFC 4340 §7.1). A double holds them exactly. */
export const SEQUENCE_SPACE = 2 ** 48;
const HALF_SPACE = 2 ** 47;

/** `delta` may be negative, and is less than the space in size. */
export function sequenceAdd(sequence: number, delta: number): number {
  const sum = sequence + delta;
  return sum >= SEQUENCE_SPACE ? sum - SEQUENCE_SPACE : sum < 0 ? sum + SEQUENCE_SPACE : sum;
}

/** How far `a` is after `b`; negative when it is before. */
export function sequenceDelta(a: number, b: number): number {
  const delta = a - b;
  return delta >= HALF_SPACE ? delta - SEQUENCE_SPACE : delta < -HALF_SPACE ? delta + SEQUENCE_SPACE : delta;
}
