let canvas: OffscreenCanvas | undefined;

/** Gives a frame that any encoder takes as it is: upright, with even sides. It closes `picture` or returns it. */
export function prepare(picture: VideoFrame): VideoFrame {
  const { rotation, flip } = picture as { rotation?: number; flip?: boolean };
  const { displayWidth, displayHeight, timestamp } = picture;
  if (!rotation && !flip && displayWidth % 2 === 0 && displayHeight % 2 === 0) return picture;
  // Drawing applies the rotation. An odd last row or column is cut off, since scaling it away would blur text.
  const width = Math.max(2, displayWidth & ~1);
  const height = Math.max(2, displayHeight & ~1);
  if (canvas?.width !== width || canvas.height !== height) canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d", { alpha: false })?.drawImage(picture, 0, 0);
  picture.close();
  return new VideoFrame(canvas, { timestamp });
}
