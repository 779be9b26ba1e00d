import { type Decoding, durationOf, type RawPacket } from "../decode/decoding.ts";

/** Sound that outlasts the picture by less than this is its codec's padding, and is cut at the seam. */
const PADDING_MICROS = 60_000;
/** A shorter recording is held for this long, so that looping it is not a storm of restarts. */
const MIN_PASS_MICROS = 400_000;

/** A recording over and over on one timeline. Each pass is opened while the one before it plays. */
export function looped(first: Decoding, reopen: () => Promise<Decoding>): Decoding {
  const frameMicros = first.format.picture && 1e6 / first.format.picture.framerate;
  let current = first;
  let next: Promise<Decoding> | undefined;
  let closed = false;

  async function* packets(): AsyncGenerator<RawPacket> {
    for (let offset = 0; !closed; ) {
      next = reopen();
      // A failure is reported when its turn comes.
      next.catch(() => {});
      const end = { picture: 0, sound: 0 };
      for await (const packet of current.packets) {
        end[packet.kind] =
          packet.timestamp + (packet.kind === "sound" ? durationOf(packet.samples) : (frameMicros ?? 0));
        yield { ...packet, timestamp: packet.timestamp + offset };
      }
      if (end.picture + end.sound <= 0) throw new Error("nothing in it could be decoded");
      const length = Math.max(
        end.sound > end.picture + PADDING_MICROS ? end.sound : end.picture,
        MIN_PASS_MICROS,
      );
      offset += frameMicros ? frameMicros * Math.round(length / frameMicros) : length;
      await current.close();
      current = await next;
    }
  }

  async function close(): Promise<void> {
    closed = true;
    await Promise.all([
      current.close(),
      next?.then(
        (pass) => pass.close(),
        () => {},
      ),
    ]);
  }

  return { format: first.format, packets: packets(), close };
}
