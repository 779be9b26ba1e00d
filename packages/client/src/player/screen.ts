/** Paints pictures on the page's canvas, from the worker. */
export class Screen {
  framesRendered = 0;
  #context: OffscreenCanvasRenderingContext2D | undefined;
  #hidden = false;
  /** The newest picture, while there is nowhere to show it. */
  #held: VideoFrame | undefined;

  set canvas(canvas: OffscreenCanvas) {
    this.#context = canvas.getContext("2d", { alpha: false }) ?? undefined;
    this.#paint();
  }

  /** A hidden tab goes on decoding, so that it comes back at once, but paints nothing. */
  set hidden(hidden: boolean) {
    this.#hidden = hidden;
    this.#paint();
  }

  show(picture: VideoFrame): void {
    this.#held?.close();
    this.#held = picture;
    this.#paint();
  }

  #paint(): void {
    const picture = this.#held;
    if (!picture || !this.#context || this.#hidden) return;
    const { canvas } = this.#context;
    if (canvas.width !== picture.displayWidth || canvas.height !== picture.displayHeight) {
      canvas.width = picture.displayWidth;
      canvas.height = picture.displayHeight;
    }
    this.#context.drawImage(picture, 0, 0);
    picture.close();
    this.#held = undefined;
    this.framesRendered++;
  }
}
