// A systematic Cauchy Reed-Solomon code over GF(2^8): any `count` of a frame's fragments rebuild it.

/** Fragments of one frame, data and parity together: each needs its own element of the field. */
const MAX_CODED_FRAGMENTS = 256;
/** Per frame. It bounds the work that a sender can cause in a receiver. */
const MAX_PARITY = 16;

const POLYNOMIAL = 0x11d;
const EXP = new Uint8Array(510);
const LOG = new Uint8Array(256);
for (let power = 0, value = 1; power < 255; power++) {
  EXP[power] = EXP[power + 255] = value;
  LOG[value] = power;
  value = (value << 1) ^ (value & 0x80 ? POLYNOMIAL : 0);
}

/** The index above a frame's last possible fragment. */
export function parityLimit(count: number): number {
  return Math.max(count, Math.min(MAX_CODED_FRAGMENTS, count + MAX_PARITY));
}

function inverse(value: number): number {
  return EXP[255 - (LOG[value] as number)] as number;
}

/** target += factor × source, where a short source is padded with zeros. */
function addScaled(target: Uint8Array, source: Uint8Array, factor: number): void {
  if (factor === 0) return;
  const shift = LOG[factor] as number;
  for (let i = 0; i < source.length; i++) {
    const byte = source[i] as number;
    if (byte !== 0) target[i] = (target[i] as number) ^ (EXP[(LOG[byte] as number) + shift] as number);
  }
}

/** The parity fragment numbered `index`, which is at least `data.length`. */
export function encodeParity(data: readonly Uint8Array[], index: number): Uint8Array {
  const parity = new Uint8Array((data[0] as Uint8Array).length);
  for (const [column, fragment] of data.entries()) addScaled(parity, fragment, inverse(index ^ column));
  return parity;
}

/** Adds the missing data fragments, each `length` bytes, to a set of exactly `count` fragments. */
export function recover(fragments: Map<number, Uint8Array>, count: number, length: number): void {
  const missing: number[] = [];
  for (let column = 0; column < count; column++) if (!fragments.has(column)) missing.push(column);

  // One equation for each parity fragment: the unknowns' coefficients, then what they add up to.
  const rows: Uint8Array[] = [];
  for (const [index, parity] of fragments) {
    if (index < count) continue;
    const row = new Uint8Array(missing.length + length);
    row.set(missing.map((column) => inverse(index ^ column)));
    const sum = row.subarray(missing.length);
    sum.set(parity);
    for (const [column, known] of fragments)
      if (column < count) addScaled(sum, known, inverse(index ^ column));
    rows.push(row);
  }

  // Gauss-Jordan. Every square part of a Cauchy matrix is invertible, so no pivot is zero.
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i] as Uint8Array;
    const pivot = new Uint8Array(row.length);
    addScaled(pivot, row, inverse(row[i] as number));
    rows[i] = pivot;
    for (const other of rows) if (other !== pivot) addScaled(other, pivot, other[i] as number);
  }
  for (const [i, column] of missing.entries()) {
    fragments.set(column, (rows[i] as Uint8Array).subarray(missing.length));
  }
}
