export type { AudioTrack, Catalog, EncoderControl, Frame, FrameSink, Rendition } from "./frame.ts";
