/** Coverage from 0 to 255, row by row. */
export interface Mask {
  readonly width: number;
  readonly height: number;
  readonly coverage: Uint8Array;
}

/** Pen strokes on a grid 4 wide and 8 high. Each pair of digits is a point; a space lifts the pen. */
const STROKES: Record<string, string> = {
  0: "103041473818070110",
  1: "112028 1838",
  2: "0110304143070848",
  3: "01103041433424 344547381807",
  4: "38300646",
  5: "400003334447381807",
  6: "3010010718384744331304",
  7: "004018",
  8: "14030110304143341405071838474534",
  9: "1838474130100104153544",
  ":": "2323 2626",
  ".": "2828",
  W: "0018233840",
  E: "40000848 0434",
  I: "2028 1030 1838",
  R: "08003041433404 2448",
};

/** Draws a character with a round, antialiased pen. `unit` is the grid's pitch in pixels. */
export function renderGlyph(character: string, unit: number): Mask {
  const segments = (STROKES[character] ?? "").split(" ").flatMap((stroke) => {
    const points = [...stroke].map((digit) => (Number(digit) + 1) * unit);
    return Array.from({ length: points.length / 2 - 1 }, (_, index) =>
      points.slice(2 * index, 2 * index + 4),
    );
  });
  const radius = unit * (":.".includes(character) ? 0.7 : 0.55);
  return renderShape(
    6 * unit,
    10 * unit,
    (x, y) => Math.min(...segments.map((line) => distance(x, y, line))) - radius,
  );
}

/** `outside` gives a point's distance from the shape, negative within it. */
export function renderShape(width: number, height: number, outside: (x: number, y: number) => number): Mask {
  const coverage = Uint8Array.from({ length: width * height }, (_, index) => {
    const inside = 0.5 - outside((index % width) + 0.5, Math.floor(index / width) + 0.5);
    return 255 * Math.min(Math.max(inside, 0), 1);
  });
  return { width, height, coverage };
}

function distance(x: number, y: number, [x0 = 0, y0 = 0, x1 = 0, y1 = 0]: number[]): number {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}
