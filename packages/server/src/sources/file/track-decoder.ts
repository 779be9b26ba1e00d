import { setImmediate, setTimeout } from "node:timers/promises";
import type { AudioData, VideoFrame } from "@napi-rs/webcodecs";
import { type EncodedPacket, EncodedPacketSink, type InputTrack } from "mediabunny";

/** The part that WebCodecs' picture and sound decoders share. */
interface Decoder {
  readonly state: string;
  readonly decodeQueueSize: number;
  flush(): Promise<void>;
  close(): void;
}

export interface DecoderCallbacks<Output> {
  output(output: Output): void;
  error(error: Error): void;
}

const MAX_QUEUED_PACKETS = 3;
/** More than any codec reorders. Past this, the decoder has dropped a packet, and its time goes too. */
const MAX_UNMATCHED = 40;

/** Decodes a track as its outputs are taken. Each comes with its time in microseconds, and is the taker's to close. */
export async function* decodeTrack<Output extends VideoFrame | AudioData>(
  track: InputTrack,
  open: (callbacks: DecoderCallbacks<Output>) => { decoder: Decoder; decode(packet: EncodedPacket): void },
): AsyncGenerator<[Output, number], void> {
  // The addon labels outputs in decoding order, which is wrong for B-frames; the order of display is the sorted one.
  const timestamps: number[] = [];
  const outputs: [Output, number][] = [];
  let failure: Error | undefined;
  const { decoder, decode } = open({
    output: (output) => {
      const timestamp = timestamps.shift();
      if (timestamp === undefined) output.close();
      else outputs.push([output, timestamp]);
    },
    error: (error) => {
      failure ??= error;
    },
  });
  const check = (): void => {
    if (decoder.state === "configured" && !failure) return;
    throw new Error(`its ${track.codec} ${track.type} cannot be decoded`, { cause: failure });
  };
  function* ready(): Generator<[Output, number]> {
    for (let next = outputs.shift(); next; next = outputs.shift()) yield next;
  }

  try {
    let firstKey: number | undefined;
    for await (const packet of new EncodedPacketSink(track).packets()) {
      // Pictures shown before the first keyframe refer to ones that are not in the file.
      if (packet.type === "key") firstKey ??= packet.timestamp;
      if (firstKey === undefined || packet.timestamp < firstKey) continue;
      check();
      timestamps.push(packet.microsecondTimestamp);
      timestamps.sort((a, b) => a - b);
      if (timestamps.length > MAX_UNMATCHED) timestamps.shift();
      decode(packet);
      await setImmediate();
      while (decoder.decodeQueueSize > MAX_QUEUED_PACKETS && decoder.state === "configured")
        await setTimeout(2);
      yield* ready();
    }
    check();
    await decoder.flush();
    yield* ready();
  } finally {
    timestamps.length = 0;
    for (const [output] of outputs) output.close();
    if (decoder.state !== "closed") decoder.close();
  }
}
