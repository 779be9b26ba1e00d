import { setTimeout as sleep } from "node:timers/promises";
import { Dictionary, FormatContext, type Packet, type Stream } from "node-av/lib";
import { check, newPacket } from "../../../packages/sources/src/pipeline/av.ts";

export interface Destination {
  readonly format: string;
  readonly url: string;
  /** Of the clip. */
  readonly streams: readonly number[];
}

const wallClock = (): number => performance.timeOrigin + performance.now();

/** Sends a clip as a live encoder would, but with no delay of its own. Gives when each picture left. */
export async function sendClip(path: string, destinations: readonly Destination[]): Promise<number[]> {
  await using clip = new FormatContext();
  check(await clip.openInput(path), "open the clip");
  await clip.findStreamInfo(null);
  const packets: { packet: Packet; dueMs: number }[] = [];
  for (let packet = newPacket(); (await clip.readFrame(packet)) >= 0; packet = newPacket()) {
    // Audio is ready only at its end. Matroska counts in milliseconds.
    packets.push({ packet, dueMs: Number(packet.pts + (packet.streamIndex > 0 ? packet.duration : 0n)) });
  }
  const outputs = await Promise.all(destinations.map((destination) => connect(destination, clip.streams)));
  const sentAt: number[] = [];
  const start = wallClock();
  for (const { packet, dueMs } of packets.sort((a, b) => a.dueMs - b.dueMs)) {
    const wait = start + dueMs - wallClock();
    if (wait > 0) await sleep(wait);
    if (packet.streamIndex === 0) sentAt.push(wallClock());
    await outputs.find(({ streams }) => streams.includes(packet.streamIndex))?.write(packet);
  }
  for (const output of outputs) await output.close();
  return sentAt;
}

interface Output extends Pick<Destination, "streams"> {
  write(packet: Packet): Promise<unknown>;
  close(): Promise<void>;
}

async function connect({ format, url, streams }: Destination, sources: Stream[]): Promise<Output> {
  const context = new FormatContext();
  context.allocOutputContext2(null, format, url);
  const own = streams.map((index) => {
    const stream = context.newStream(null);
    sources[index]?.codecpar.copy(stream.codecpar);
    stream.codecpar.codecTag = 0;
    return stream;
  });
  check(await context.openOutput(), `connect to ${url}`);
  const unbuffered = { flush_packets: 1, max_delay: 0, pes_payload_size: 0, omit_video_pes_length: 0 };
  check(await context.writeHeader(Dictionary.fromObject(unbuffered)), `send to ${url}`);
  return {
    streams,
    write(packet): Promise<unknown> {
      const stream = own[streams.indexOf(packet.streamIndex)] as Stream;
      packet.rescaleTs((sources[packet.streamIndex] as Stream).timeBase, stream.timeBase);
      packet.streamIndex = stream.index;
      return context.writeFrame(packet);
    },
    close: () => context.closeOutput(),
  };
}
