import type { SurfaceHandle } from "./surface.ts";

/** Takes a picture, and closes it. */
type Painter = (picture: VideoFrame) => void;

/** The worker's end of the page's surface. */
export class Screen {
  readonly stats = { width: 0, height: 0, framesRendered: 0 };
  #painter: Painter | undefined;
  /** The newest picture, while there is nowhere to show it. */
  #held: VideoFrame | undefined;

  set surface(handle: SurfaceHandle) {
    this.#painter = handle instanceof WritableStream ? streamPainter(handle) : canvasPainter(handle);
    this.#paint();
  }

  close(): void {
    this.#held?.close();
    this.#held = this.#painter = undefined;
  }

  show(picture: VideoFrame): void {
    this.#held?.close();
    this.#held = picture;
    this.#paint();
  }

  #paint(): void {
    const picture = this.#held;
    if (!picture || !this.#painter) return;
    this.#held = undefined;
    this.stats.width = picture.displayWidth;
    this.stats.height = picture.displayHeight;
    this.stats.framesRendered++;
    this.#painter(picture);
  }
}

function streamPainter(stream: WritableStream<VideoFrame>): Painter {
  const writer = stream.getWriter();
  // A write fails once the page has stopped the track.
  return (picture) => void writer.write(picture).catch(() => picture.close());
}

function canvasPainter(canvas: OffscreenCanvas): Painter {
  const context = canvas.getContext("2d", { alpha: false });
  return (picture) => {
    if (canvas.width !== picture.displayWidth || canvas.height !== picture.displayHeight) {
      canvas.width = picture.displayWidth;
      canvas.height = picture.displayHeight;
    }
    context?.drawImage(picture, 0, 0);
    picture.close();
  };
}
