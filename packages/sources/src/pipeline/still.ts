import { AV_PIX_FMT_YUVJ420P, AVCOL_RANGE_JPEG, FF_ENCODER_MJPEG } from "node-av/constants";
import { Codec, CodecContext, type Frame } from "node-av/lib";
import type { StillInput } from "../process/messages.ts";
import { check, MICROSECONDS, newPacket, setOptions } from "./av.ts";
import { FilterChain } from "./filter.ts";
import { sourceFilter } from "./picture.ts";
import { decoderFor, packetOf } from "./play-frames.ts";

/** JPEG's quantiser, from 2 (best) to 31. */
const QUANTISER = 4;

/** The last picture of `frames`, as a JPEG. */
export async function makeStill({ codec, frames }: StillInput, maxPixels: number): Promise<Uint8Array> {
  const decoder = decoderFor(codec, maxPixels);
  let last: Frame | undefined;
  for (const packet of [...frames.map(packetOf), null]) {
    for await (const frame of decoder.decode(packet)) {
      last?.free();
      last = frame;
    }
  }
  if (!last) throw new Error("its picture cannot be decoded");
  const { width, height } = last;
  const filters = [
    sourceFilter(last),
    "scale=out_color_matrix=bt601:out_range=pc",
    "format=yuvj420p",
    "buffersink",
  ];
  const [picture] = new FilterChain().run(filters, last);
  const [jpeg, context, packet] = [
    Codec.findEncoderByName(FF_ENCODER_MJPEG),
    new CodecContext(),
    newPacket(),
  ];
  context.allocContext3(jpeg);
  Object.assign(context, {
    width,
    height,
    timeBase: MICROSECONDS,
    pixelFormat: AV_PIX_FMT_YUVJ420P,
    colorRange: AVCOL_RANGE_JPEG,
  });
  setOptions(context, { qmin: QUANTISER, qmax: QUANTISER });
  check(context.open2Sync(jpeg, null), "start the JPEG encoder");
  check(context.sendFrameSync(picture as Frame), "encode a JPEG");
  context.sendFrameSync(null);
  check(context.receivePacketSync(packet), "encode a JPEG");
  return Buffer.from(packet.data ?? []);
}
