import { type Mask, renderGlyph, renderShape } from "./glyphs.ts";

export const WIDTH = 640;
export const HEIGHT = 360;
const LUMA_SIZE = WIDTH * HEIGHT;
const CHROMA_SIZE = LUMA_SIZE / 4;

/** The side of the square that the waves repeat on; a power of two. */
const TILE = 512;
/** Each row of waves runs on past the tile, so that a picture's row never wraps. */
const ROW = TILE + WIDTH;
const PANEL = { x: 112, y: 116, width: 416, height: 128 };
const TRACK = { x: PANEL.x + 28, y: PANEL.y + 102, width: PANEL.width - 56 };
/** The marker is lit, and the pip sounds, for this long at the start of each second. */
export const PIP_MS = 100;

type Colour = readonly [y: number, cb: number, cr: number];

const WHITE = bt709(245, 250, 255);
const NAVY = bt709(4, 14, 30);
const AQUA = bt709(90, 225, 235);
const AMBER = bt709(255, 190, 60);
const BARS = [7, 6, 3, 2, 5, 4, 1, 0].map((rgb) =>
  bt709(rgb & 4 ? 191 : 0, rgb & 2 ? 191 : 0, rgb & 1 ? 191 : 0),
);

/**
 * Paints light on moving water, behind a clock. Two wave fields slide across each other, which costs
 * two look-ups a pixel and leaves an encoder something new in every frame.
 */
export class Painter {
  readonly #planes = new Uint8Array(LUMA_SIZE + 2 * CHROMA_SIZE);
  readonly #waves = [waveTile(1), waveTile(2)] as const;
  readonly #palette = waterPalette();
  readonly #glyphs = new Map<string, Mask>();
  readonly #dot = renderShape(18, 18, (x, y) => Math.hypot(x - 9, y - 9) - 7);
  readonly #track = renderShape(TRACK.width, 2, () => 0.2);
  readonly #panel = renderShape(PANEL.width, PANEL.height, (x, y) => {
    const beyond = (at: number, length: number): number =>
      Math.max(Math.abs(at - length / 2) - length / 2 + 20, 0);
    return Math.hypot(beyond(x, PANEL.width), beyond(y, PANEL.height)) - 20;
  });

  /** The I420 picture for a time of day, in milliseconds since 1970. It lasts until the next call. */
  paint(time: number): Uint8Array {
    const date = new Date(time);
    const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");
    const millis = date.getMilliseconds();
    this.#water(time / 1000);
    this.#bars();
    this.#blend(this.#panel, PANEL.x, PANEL.y, NAVY);
    const clock = [date.getHours(), date.getMinutes(), date.getSeconds()].map(two).join(":");
    const end = this.#write(clock, PANEL.x + 20, PANEL.y + 18, 7, WHITE);
    this.#write(`.${two(millis / 10)}`, end, PANEL.y + 36, 5, AQUA);
    this.#write("WEIR", 20, 18, 3, WHITE);
    this.#blend(this.#track, TRACK.x, TRACK.y, AQUA);
    const dotX = TRACK.x - 9 + Math.round((TRACK.width * millis) / 1000);
    this.#blend(this.#dot, dotX, TRACK.y - 8, millis < PIP_MS ? AMBER : WHITE);
    return this.#planes;
  }

  #water(seconds: number): void {
    const planes = this.#planes;
    const [first, second] = this.#waves;
    const [luma, blue, red] = this.#palette;
    // One pixel a frame: the first field goes up and to the left, the second to the right.
    const slide = Math.round(seconds * 30) % TILE;
    for (let y = 0; y < HEIGHT; y++) {
      const firstAt = ((y + slide) % TILE) * ROW + slide;
      const secondAt = y * ROW + TILE - slide;
      for (let x = 0; x < WIDTH; x++) {
        planes[y * WIDTH + x] = luma[
          (first[firstAt + x] as number) + (second[secondAt + x] as number)
        ] as number;
      }
      if (y % 2) continue;
      for (let x = 0, at = LUMA_SIZE + ((y * WIDTH) >> 2); x < WIDTH; x += 2, at++) {
        const level = (first[firstAt + x] as number) + (second[secondAt + x] as number);
        planes[at] = blue[level] as number;
        planes[at + CHROMA_SIZE] = red[level] as number;
      }
    }
  }

  #bars(): void {
    const width = WIDTH / BARS.length;
    for (const [index, [luma, blue, red]] of BARS.entries()) {
      for (let y = HEIGHT - 8; y < HEIGHT; y++) {
        const at = y * WIDTH + index * width;
        const chroma = LUMA_SIZE + ((y >> 1) * WIDTH + index * width) / 2;
        this.#planes.fill(luma, at, at + width);
        this.#planes.fill(blue, chroma, chroma + width / 2);
        this.#planes.fill(red, chroma + CHROMA_SIZE, chroma + CHROMA_SIZE + width / 2);
      }
    }
  }

  /** Returns where the next character would go. */
  #write(text: string, left: number, top: number, unit: number, colour: Colour): number {
    let x = left;
    for (const character of text) {
      const glyph = this.#glyphs.get(character + unit) ?? renderGlyph(character, unit);
      this.#glyphs.set(character + unit, glyph);
      const margin = ":.".includes(character) ? Math.round(1.5 * unit) : 0;
      this.#blend(glyph, x - margin, top, colour);
      x += glyph.width - 2 * margin;
    }
    return x;
  }

  #blend({ width, height, coverage }: Mask, left: number, top: number, [luma, blue, red]: Colour): void {
    const planes = this.#planes;
    for (let y = top, from = 0; y < top + height; y++) {
      for (let x = left; x < left + width; x++) {
        const alpha = coverage[from++];
        if (!alpha) continue;
        mix(planes, y * WIDTH + x, luma, alpha);
        if ((x | y) & 1) continue;
        const chroma = LUMA_SIZE + ((y * WIDTH) >> 2) + (x >> 1);
        mix(planes, chroma, blue, alpha);
        mix(planes, chroma + CHROMA_SIZE, red, alpha);
      }
    }
  }
}

function mix(planes: Uint8Array, at: number, value: number, alpha: number): void {
  const old = planes[at] as number;
  planes[at] = old + (((value - old) * (alpha + 1)) >> 8);
}

/** A sum of plane waves that repeats at the tile's edges, with heights from 0 to 255. */
function waveTile(seed: number): Uint8Array {
  const heights = new Float32Array(TILE * TILE);
  const sine = Float32Array.from({ length: TILE }, (_, step) => Math.sin((2 * Math.PI * step) / TILE));
  for (let wave = 0; wave < 9; wave++) {
    const cycles = 2 + 1.1 * wave;
    // Steps of the golden angle keep any two waves from lining up.
    const angle = 2.39996 * wave + seed;
    const [across, down] = [Math.round(cycles * Math.cos(angle)), Math.round(1.6 * cycles * Math.sin(angle))];
    const amplitude = 62 / (cycles + 0.5);
    for (let at = 0; at < heights.length; at++) {
      const phase = across * at + down * Math.floor(at / TILE) + 97 * wave * seed;
      heights[at] = (heights[at] as number) + amplitude * (sine[phase & (TILE - 1)] as number);
    }
  }
  return new Uint8Array(TILE * ROW).map(
    (_, at) => 128 + (heights[Math.floor(at / ROW) * TILE + ((at % ROW) % TILE)] as number),
  );
}

/** Colours by summed wave height: deep blue to teal, with bright lines where the waves cancel. */
function waterPalette(): [Uint8Array, Uint8Array, Uint8Array] {
  const colours = Array.from({ length: 512 }, (_, level) => {
    const depth = Math.min(Math.max((level - 156) / 200, 0), 1);
    const glint = 1 / (1 + ((level - 256) / 9) ** 2);
    return bt709(6 + 8 * depth + 70 * glint, 36 + 100 * depth + 85 * glint, 90 + 90 * depth + 70 * glint);
  });
  const plane = (index: 0 | 1 | 2): Uint8Array => Uint8Array.from(colours, (colour) => colour[index]);
  return [plane(0), plane(1), plane(2)];
}

function bt709(red: number, green: number, blue: number): Colour {
  const luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  const chroma = (difference: number): number => Math.round(128 + (224 / 255) * difference);
  return [Math.round(16 + (219 / 255) * luma), chroma((blue - luma) / 1.8556), chroma((red - luma) / 1.5748)];
}
