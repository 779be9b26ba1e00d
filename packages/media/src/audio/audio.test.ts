import { expect, test } from "vitest";
import { readAudioPacket } from "../wire/audio-packet.ts";
import { AudioOrder } from "./audio-order.ts";
import { AudioSender } from "./audio-sender.ts";

const frameAt = (i) => ({ timestamp: i, key: true, data: new Uint8Array(100).fill(i) });

function packets(count, copies) {
  const sender = new AudioSender();
  sender.copies = copies;
  return Array.from({ length: count }, (_, i) => {
    sender.enqueue(frameAt(i), 0, i * 20_000);
    return readAudioPacket(sender.nextPayload(1000, i * 20_000).slice());
  });
}

function hear(order, arrivals) {
  const heard = [];
  for (const packet of arrivals) {
    order.add(packet, () => {});
    for (let frame = order.next(false); frame; frame = order.next(false)) heard.push(frame.data[0]);
  }
  return heard;
}

test("two copies cover two packets lost in a row, and each frame is heard once", () => {
  const arrivals = packets(8, 2).filter((_, i) => i !== 3 && i !== 4);
  expect(hear(new AudioOrder(), arrivals)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

test("a frame waits behind a gap until it is filled or given up", () => {
  const [a, b, c, , e] = packets(5, 0);
  const order = new AudioOrder();
  expect(hear(order, [a, c, b, e])).toEqual([0, 1, 2]);
  expect(order.next(true).data[0]).toBe(4);
  expect(order.missed).toBe(1);
});

test("frames that waited share a packet, and stale ones are dropped", () => {
  const sender = new AudioSender();
  for (let i = 0; i < 20; i++) sender.enqueue(frameAt(i), 0, i * 100_000);
  const packet = readAudioPacket(sender.nextPayload(1000, 1_950_000));
  expect(packet.frames.map((frame) => frame.timestamp)).toEqual([18, 19]);
  expect(packet.number).toBe(18);
  expect(sender.readyAt()).toBe(Infinity);
});

test("frames that congestion control has held up go without copies", () => {
  const sender = new AudioSender();
  sender.copies = 2;
  const sent = [0, 20_000, 70_000, 75_000].map((leavesAt, i) => {
    sender.enqueue(frameAt(i), 0, i * 20_000);
    return readAudioPacket(sender.nextPayload(1000, leavesAt)).frames.length;
  });
  expect(sent).toEqual([1, 2, 1, 3]);
});
