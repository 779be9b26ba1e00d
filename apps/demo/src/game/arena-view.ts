import { type Body, HEIGHT, type Player, type Point, RADIUS, WIDTH } from "./rules.ts";

/** Draws the arena in its own units, sharply at any size. The floor is the canvas's CSS background. */
export class ArenaView {
  readonly #pen: CanvasRenderingContext2D;
  /** Names stay readable on a phone. */
  #textSize = 14;

  constructor(canvas: HTMLCanvasElement) {
    this.#pen = canvas.getContext("2d") as CanvasRenderingContext2D;
    new ResizeObserver(() => {
      canvas.width = canvas.clientWidth * devicePixelRatio;
      canvas.height = canvas.clientHeight * devicePixelRatio;
      this.#pen.scale(canvas.width / WIDTH, canvas.height / HEIGHT);
      this.#textSize = Math.max(13, (10 * WIDTH) / canvas.clientWidth);
    }).observe(canvas);
  }

  begin(now: number, gems: Iterable<Point>): void {
    const pen = this.#pen;
    pen.clearRect(0, 0, WIDTH, HEIGHT);
    for (const { x, y } of gems) {
      const turn = Math.sin(now / 350 + x);
      this.#glow({ x, y }, 26, 45);
      this.#facet({ x, y }, -10, 10, "#f5b83d");
      this.#facet({ x, y }, -10, 10 * turn, "#ffe9a3");
    }
  }

  body(body: Body | undefined, player: Player | undefined, mine = false): void {
    if (!body || !player) return;
    const pen = this.#pen;
    const { x, y, vx, vy } = body;
    this.#glow(body, (mine ? 2.8 : 2) * RADIUS, player.hue);
    for (const back of [3, 2, 1, 0]) {
      const colour = `hsl(${player.hue} 80% 64% / ${back === 0 ? 1 : 0.3 / back})`;
      this.#disc(x - 3 * back * vx, y - 3 * back * vy, RADIUS - 3 * back, colour);
    }
    for (const side of [-7, 7]) {
      this.#disc(x + side + vx, y - 3 + vy, 5.5, "#fff");
      this.#disc(x + side + 1.5 * vx, y - 3 + 1.5 * vy, 2.8, "#0b1016");
    }
    pen.font = `${mine ? 700 : 400} ${this.#textSize}px system-ui, sans-serif`;
    pen.textAlign = "center";
    pen.fillStyle = mine ? "#fff" : "#b5c3d2";
    pen.fillText(mine ? `${player.name} (you)` : player.name, x, y + RADIUS + 6 + this.#textSize);
  }

  ring(place: Point | undefined): void {
    if (!place) return;
    const pen = this.#pen;
    pen.strokeStyle = "#fff9";
    pen.lineWidth = 2;
    pen.beginPath();
    pen.arc(place.x, place.y, RADIUS + 4, 0, 2 * Math.PI);
    pen.stroke();
  }

  #facet({ x, y }: Point, left: number, right: number, colour: string): void {
    this.#pen.fillStyle = colour;
    this.#pen.fill(new Path2D(`M${x} ${y - 14}L${x + right} ${y}L${x} ${y + 14}L${x + left} ${y}Z`));
  }

  #glow({ x, y }: Point, radius: number, hue: number): void {
    const light = this.#pen.createRadialGradient(x, y, 0, x, y, radius);
    light.addColorStop(0, `hsl(${hue} 90% 60% / 0.4)`);
    light.addColorStop(1, `hsl(${hue} 90% 60% / 0)`);
    this.#disc(x, y, radius, light);
  }

  #disc(x: number, y: number, radius: number, fill: string | CanvasGradient): void {
    const pen = this.#pen;
    pen.fillStyle = fill;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  }
}
