/** RFC 7541 Appendix B: the bits in each symbol's code. The code is canonical, so these define it. */
const LENGTHS = [
  13, 23, 28, 28, 28, 28, 28, 28, 28, 24, 30, 28, 28, 30, 28, 28, 28, 28, 28, 28, 28, 28, 30, 28, 28, 28, 28,
  28, 28, 28, 28, 28, 6, 10, 10, 12, 13, 6, 8, 11, 10, 10, 8, 11, 8, 6, 6, 6, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 7,
  8, 15, 6, 12, 10, 13, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 8, 7, 8, 13, 19,
  13, 14, 6, 15, 5, 6, 5, 6, 5, 6, 6, 6, 5, 7, 7, 6, 6, 6, 5, 6, 7, 6, 5, 5, 6, 7, 7, 7, 7, 7, 15, 11, 14, 13,
  28, 20, 22, 20, 20, 22, 22, 22, 23, 22, 23, 23, 23, 23, 23, 24, 23, 24, 24, 22, 23, 24, 23, 23, 23, 23, 21,
  22, 23, 22, 23, 23, 24, 22, 21, 20, 22, 22, 23, 23, 21, 23, 22, 22, 24, 21, 22, 23, 23, 21, 21, 22, 21, 23,
  22, 23, 23, 20, 22, 22, 22, 23, 22, 22, 23, 26, 26, 20, 19, 22, 23, 22, 25, 26, 26, 26, 27, 27, 26, 24, 25,
  19, 21, 26, 27, 27, 26, 27, 24, 21, 21, 26, 26, 28, 27, 27, 27, 20, 24, 20, 21, 22, 21, 21, 23, 22, 22, 25,
  25, 24, 24, 26, 23, 26, 27, 26, 26, 27, 27, 27, 27, 27, 28, 27, 27, 27, 27, 27, 26, 30,
];
const END_OF_STRING = 256;
const LONGEST = 30;

/** In the order of their codes. */
const SYMBOLS = [...LENGTHS.keys()].sort((a, b) => (LENGTHS[a] as number) - (LENGTHS[b] as number));
const CODES_OF_LENGTH = Array.from(
  { length: LONGEST + 1 },
  (_, bits) => LENGTHS.filter((length) => length === bits).length,
);

/** Nothing if the bytes are not a whole string (RFC 7541 §5.2). */
export function decodeHuffman(bytes: Uint8Array): string | undefined {
  let text = "";
  let bits = 0;
  let allOnes = true;
  /** The code so far, counted from the first of its length; and the number of shorter codes. */
  let rank = 0;
  let shorter = 0;
  for (const byte of bytes) {
    for (let shift = 7; shift >= 0; shift--) {
      const bit = (byte >> shift) & 1;
      const count = CODES_OF_LENGTH[++bits] as number;
      allOnes &&= bit === 1;
      rank = 2 * rank + bit;
      if (rank >= count) {
        rank -= count;
        shorter += count;
        continue;
      }
      const symbol = SYMBOLS[shorter + rank] as number;
      if (symbol === END_OF_STRING) return undefined;
      text += String.fromCharCode(symbol);
      bits = rank = shorter = 0;
      allOnes = true;
    }
  }
  return bits < 8 && allOnes ? text : undefined;
}
