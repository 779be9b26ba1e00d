import * as fc from "fast-check";
import { expect, test } from "vitest";
import { option } from "../testing/options.ts";
import { decodePacket, encodePacket } from "./codec.ts";
import { createPacket, hasAck, PacketType } from "./packet.ts";
import { SEQUENCE_SPACE, sequenceAdd, sequenceDelta } from "./sequence.ts";

const runs = { seed: 1, numRuns: 300 };
const sequence = fc.integer({ min: 0, max: SEQUENCE_SPACE - 1 });
const fromHex = (hex) => Uint8Array.from(Buffer.from(hex.replaceAll(" ", ""), "hex"));

test("lays out a Response as RFC 4340 §5.3 draws it", () => {
  const packet = createPacket({
    type: PacketType.Response,
    sourcePort: 0x0102,
    destinationPort: 0x0304,
    ccval: 5,
    sequence: 0xa1a2a3a4a5a6,
    ack: 0xb1b2b3b4b5b6,
    serviceCode: 0xc1c2c3c4,
    options: [option(2), option(43, 0, 9)],
    payload: Uint8Array.of(0xee),
  });
  expect(encodePacket(packet)).toEqual(
    fromHex("01020304 09500000 0300a1a2a3a4a5a6 0000b1b2b3b4b5b6 c1c2c3c4 022b040009000000 ee"),
  );
});

test("reads short sequence numbers", () => {
  const packet = decodePacket(fromHex("00010002 04000000 08a1a2a3 00b1b2b3 ee"));
  expect(packet).toMatchObject({
    type: PacketType.DataAck,
    extended: false,
    sequence: 0xa1a2a3,
    ack: 0xb1b2b3,
  });
  expect(packet.payload).toEqual(Uint8Array.of(0xee));
});

test.each([
  ["too short", "00010002 03000000 040000"],
  ["a reserved type", "00010002 06000000 15000000 00000000 00000000 00000000"],
  ["Data Offset inside the header", "00010002 03000000 05000000 00000000"],
  ["Data Offset beyond the end", "00010002 05000000 05000000 00000000"],
  ["a Request with a short sequence number", "00010002 04000000 00000000 00000000"],
])("drops a packet that is %s", (_, hex) => {
  expect(decodePacket(fromHex(hex))).toBeUndefined();
});

test("ignores options from a nonsensical length on", () => {
  const packet = decodePacket(fromHex("00010002 06000000 05000000 00000000 02 2901 2503010000"));
  expect(packet.options).toEqual([option(2)]);
});

test("refuses to encode what the header cannot hold", () => {
  const encode = (options) => () => encodePacket(createPacket({ type: PacketType.Data, options }));
  expect(encode([{ type: 40, data: new Uint8Array(254) }])).toThrow(/at most 253/);
  expect(encode(Array(4).fill({ type: 40, data: new Uint8Array(253) }))).toThrow(/at most 1020/);
});

test("decodes every packet to the fields it was encoded from", async () => {
  const anyOption = fc.oneof(
    fc.integer({ min: 1, max: 31 }).map((type) => option(type)),
    fc.record({ type: fc.integer({ min: 32, max: 255 }), data: fc.uint8Array({ maxLength: 60 }) }),
  );
  const anyFields = fc.record({
    type: fc.nat(9),
    sourcePort: fc.nat(65535),
    destinationPort: fc.nat(65535),
    ccval: fc.nat(15),
    sequence,
    ack: sequence,
    options: fc.array(anyOption, { maxLength: 12 }),
    payload: fc.uint8Array(),
  });
  const check = (fields) => {
    const packet = createPacket({ ...fields, ack: hasAck(fields.type) ? fields.ack : 0 });
    const decoded = decodePacket(encodePacket(packet));
    expect({ ...decoded, options: decoded.options.filter(({ type }) => type > 0) }).toEqual(packet);
  };
  await fc.assert(fc.property(anyFields, check), runs);
});

test("re-encodes whatever it decodes to the same bytes", async () => {
  let decoded = 0;
  const check = (bytes, words) => {
    bytes[4] = words;
    const packet = decodePacket(bytes);
    if (!packet) return;
    decoded++;
    expect(encodePacket(packet)).toEqual(bytes);
  };
  await fc.assert(
    fc.property(fc.uint8Array({ minLength: 48, maxLength: 64 }), fc.integer({ min: 3, max: 13 }), check),
    runs,
  );
  expect(decoded).toBeGreaterThan(50);
});

test("sequence arithmetic holds across the wrap", async () => {
  const check = (start, delta) => {
    const end = sequenceAdd(start, delta);
    return end >= 0 && end < SEQUENCE_SPACE && sequenceDelta(end, start) === delta;
  };
  await fc.assert(fc.property(sequence, fc.integer({ min: -(2 ** 47), max: 2 ** 47 - 1 }), check), runs);
});
