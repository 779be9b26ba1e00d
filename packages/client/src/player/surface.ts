declare const MediaStreamTrackGenerator:
  | (new (init: {
      kind: "video";
    }) => MediaStreamTrack & { writable: WritableStream<VideoFrame> })
  | undefined;

export type PictureElement = HTMLVideoElement | HTMLCanvasElement;

/** What the worker needs to put pictures in an element, with no help from the page's thread. */
export type SurfaceHandle = WritableStream<VideoFrame> | OffscreenCanvas;

export interface Surface {
  readonly element: PictureElement;
  readonly handle: SurfaceHandle;
  close(): void;
}

/** A video element where frames can be written to one, since its compositor takes them with no copy. */
export function createSurface(): Surface {
  if (typeof MediaStreamTrackGenerator === "undefined") {
    const element = document.createElement("canvas");
    return { element, handle: element.transferControlToOffscreen(), close() {} };
  }
  const track = new MediaStreamTrackGenerator({ kind: "video" });
  const element = document.createElement("video");
  Object.assign(element, { muted: true, playsInline: true, srcObject: new MediaStream([track]) });
  // It fails only if the element is done with first.
  const play = (): void => void element.play().catch(() => {});
  // A browser pauses an element that is moved in the document.
  element.onpause = play;
  play();
  return {
    element,
    handle: track.writable,
    close(): void {
      element.onpause = element.srcObject = null;
      track.stop();
    },
  };
}
