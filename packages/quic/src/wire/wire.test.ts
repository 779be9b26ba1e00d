import * as fc from "fast-check";
import { expect, test } from "vitest";
import { encode, QuicReader, record } from "./bytes.ts";
import { readFrame } from "./frames.ts";
import { expandPacketNumber, packetNumberSize } from "./header.ts";
import { DEFAULT_PARAMETERS, decodeParameters, encodeParameters } from "./parameters.ts";

const hex = (text) => Uint8Array.from(Buffer.from(text, "hex"));

test("variable-length integers are those of RFC 9000 A.1, and survive a round trip", async () => {
  const samples = { "9d7f3e7d": 494_878_333, "7bbd": 15_293, 25: 37, 4025: 37 };
  for (const [bytes, value] of Object.entries(samples))
    expect(new QuicReader(hex(bytes)).varint()).toBe(value);
  await fc.assert(
    fc.property(fc.maxSafeNat(), fc.nat(53), (large, shift) => {
      const value = Math.floor(large / 2 ** shift);
      expect(new QuicReader(encode(value)).varint()).toBe(value);
    }),
    { seed: 1 },
  );
});

test("packet numbers are cut and restored as in RFC 9000 A.2 and A.3", async () => {
  expect(packetNumberSize(0xac5c02, 0xabe8b3)).toBe(2);
  expect(packetNumberSize(0xace8fe, 0xabe8b3)).toBe(3);
  expect(expandPacketNumber(0x9b32, 2, 0xa82f30ea)).toBe(0xa82f9b32);
  await fc.assert(
    fc.property(
      fc.integer({ min: -1, max: 2 ** 40 }),
      fc.integer({ min: 1, max: 2 ** 26 }),
      (acked, ahead) => {
        const size = packetNumberSize(acked + ahead, acked);
        expect(expandPacketNumber((acked + ahead) % 256 ** size, size, acked)).toBe(acked + ahead);
      },
    ),
    { seed: 1 },
  );
});

test("an ACK frame's ranges run from the highest down, and its ECN counts are passed over", () => {
  const reader = new QuicReader(encode(3, 100, 7, 2, 1, 0, 3, 4, 0, 9, 9, 9));
  expect(readFrame(reader)).toEqual({ type: "ack", delay: 7, ranges: [100, 99, 97, 94, 88, 88] });
  expect(reader.remaining).toBe(0);
});

test("transport parameters survive a round trip, and unknown ones are ignored", () => {
  const given = {
    maxData: 2 ** 40,
    maxAckDelay: 0,
    initialSourceId: hex("0102"),
    resetToken: new Uint8Array(16),
  };
  const bytes = encode(record(27, hex("ffff")), encodeParameters(given));
  expect(decodeParameters(bytes, true)).toEqual({ ...DEFAULT_PARAMETERS, ...given });
});

test.each([
  ["twice", encode(encodeParameters({ maxData: 1 }), encodeParameters({ maxData: 1 }))],
  ["cut short", encode(4, 2, 0)],
  ["bad value", encodeParameters({ maxUdpPayloadSize: 1199 })],
  ["bad value", encodeParameters({ ackDelayExponent: 21 })],
  ["bad value", encodeParameters({ maxAckDelay: 2 ** 14 })],
  ["bad value", encodeParameters({ activeConnectionIdLimit: 1 })],
  ["bad value", encodeParameters({ maxStreamsUni: 2 ** 61 })],
  ["bad value", encodeParameters({ initialSourceId: new Uint8Array(21) })],
  ["bad value", record(4, encode(1, 1))],
  ["bad value", record(4, encode())],
  ["servers alone", encodeParameters({ resetToken: new Uint8Array(16) })],
])("a client's transport parameters are refused: %s (%#)", (fault, bytes) => {
  expect(() => decodeParameters(bytes, false)).toThrow(fault);
});

test("a preferred address needs a connection ID, from a server that has one", () => {
  const decode = (claimed, ownSize) => () => {
    const preferredAddress = new Uint8Array(49).with(24, claimed);
    decodeParameters(encodeParameters({ preferredAddress, initialSourceId: new Uint8Array(ownSize) }), true);
  };
  expect(decode(8, 8)).not.toThrow();
  expect(decode(0, 8)).toThrow("bad value");
  expect(decode(8, 0)).toThrow("bad value");
});
