import { expect, test } from "vitest";
import { RTMP_HANDSHAKE, rtmpPublish } from "../testing/samples.ts";
import { encodeChunks, MESSAGE } from "./rtmp-chunks.ts";
import { RtmpSession } from "./rtmp-session.ts";

function asking() {
  const seen = { keys: [] as string[], media: [] as Buffer[] };
  const session = new RtmpSession({
    send() {},
    publish: (key) => seen.keys.push(key),
    media: (bytes) => seen.media.push(bytes),
  });
  for (const byte of Buffer.concat([RTMP_HANDSHAKE, rtmpPublish("clé")])) session.receive(Buffer.of(byte));
  return { session, ...seen };
}

const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");

test("media sent before the key is accepted waits for that, and is bounded", () => {
  const picture = encodeChunks(MESSAGE.video, 1, Buffer.alloc(70_000));
  const { session, keys, media } = asking();
  session.receive(picture);
  expect([keys, media]).toEqual([["clé"], []]);
  session.accept();
  expect(media.map(({ length }) => length)).toEqual([13, 70_015]);
  expect(() => asking().session.receive(Buffer.concat([picture, picture]))).toThrow("too much data");
});

test("timestamps follow deltas, and go past the 24 bits that last four hours", () => {
  const { session, media } = asking();
  session.accept();
  session.receive(hex("04 fffff0 000001 09 01000000 aa  84 000020 bb  c4 cc"));
  session.receive(hex(`05 ffffff 000081 08 01000000 02000000 ${"dd".repeat(128)}  c5 02000000 ee`));
  const tags = media
    .slice(1)
    .map((tag) => [tag[0], tag.readUInt8(7) * 2 ** 24 + tag.readUIntBE(4, 3), tag.at(-5)]);
  expect(tags).toEqual([
    [9, 0xfffff0, 0xaa],
    [9, 0x1000010, 0xbb],
    [9, 0x1000030, 0xcc],
    [8, 0x2000000, 0xee],
  ]);
});

test("a type 3 chunk may leave out the extended timestamp, as old librtmp does", () => {
  const { session, media } = asking();
  session.accept();
  session.receive(hex(`05 ffffff 000081 08 01000000 02000000 ${"dd".repeat(128)}  c5 ee`));
  session.receive(hex("04 000010 000002 09 01000000 aabb"));
  expect(media.slice(1).map((tag) => [tag[0], tag.length - 15, tag.at(-5)])).toEqual([
    [8, 129, 0xee],
    [9, 2, 0xbb],
  ]);
});
