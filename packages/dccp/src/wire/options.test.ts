import { describe, expect, test } from "vitest";
import { option, written } from "../testing/options.ts";
import { decodeLossIntervals, writeDroppedPackets, writeLossIntervals } from "./loss-intervals.ts";
import { createPacket, NO_BYTES, PacketType, ResetCode } from "./packet.ts";
import { ReceivedOptions } from "./received-options.ts";
import {
  AckState,
  appendAckRun,
  appendDropRun,
  DELIVERED,
  DropCode,
  decodeAckVector,
  decodeDataDropped,
} from "./runs.ts";

const encodeRuns = (runs, append) => {
  const bytes = [];
  for (const { low, high, state } of runs) append(bytes, state, high - low + 1);
  return bytes;
};

test("the Ack Vector of RFC 4340 §11.4", () => {
  const runs = decodeAckVector(Uint8Array.of(0, 192, 3, 64, 5), 100);
  expect(runs).toEqual([
    { low: 100, high: 100, state: AckState.Received },
    { low: 99, high: 99, state: AckState.Missing },
    { low: 95, high: 98, state: AckState.Received },
    { low: 94, high: 94, state: AckState.Marked },
    { low: 88, high: 93, state: AckState.Received },
  ]);
  expect(encodeRuns(runs, appendAckRun)).toEqual([0, 192, 3, 64, 5]);
});

test("the Data Dropped of RFC 4340 §11.7, whose prose is off by one for the last block", () => {
  const runs = decodeDataDropped(Uint8Array.of(0, 160, 3, 162), 100);
  expect(runs).toEqual([
    { low: 100, high: 100, state: DELIVERED },
    { low: 99, high: 99, state: DropCode.ReceiveBuffer },
    { low: 95, high: 98, state: DELIVERED },
    { low: 92, high: 94, state: DropCode.ReceiveBuffer },
  ]);
  expect(encodeRuns(runs, appendDropRun)).toEqual([0, 160, 3, 162]);
});

test("a long run takes several bytes, and stops at the end of the option", () => {
  expect(encodeRuns([{ low: 1, high: 130, state: 0 }], appendAckRun)).toEqual([63, 63, 1]);
  expect(encodeRuns([{ low: 1, high: 2 ** 40, state: 0 }], appendAckRun)).toHaveLength(253);
});

describe("the Loss Intervals of RFC 4342 §8.6.2", () => {
  const data = Uint8Array.from(
    [
      [2],
      [0, 0, 10, 128, 0, 1, 0, 0, 10],
      [0, 0, 8, 0, 0, 5, 0, 0, 10],
      [0, 0, 8, 0, 0, 1, 0, 0, 8],
      [0, 0, 10, 128, 0, 0, 0, 0, 15],
    ].flat(),
  );
  const dropCounts = Uint8Array.of(0, 0, 1, 0, 0, 4, 0, 0, 1, 0, 0, 0);
  const intervals = [
    { start: 32, lossLength: 1, losslessLength: 10, dataLength: 10, dropCount: 1 },
    { start: 19, lossLength: 5, losslessLength: 8, dataLength: 10, dropCount: 4 },
    { start: 10, lossLength: 1, losslessLength: 8, dataLength: 8, dropCount: 1 },
    { start: 0, lossLength: 0, losslessLength: 10, dataLength: 15, dropCount: 0 },
  ];

  test("decode, with the Dropped Packets of RFC 5622 §8.7.1", () => {
    expect(decodeLossIntervals(data, dropCounts, 44)).toEqual(intervals);
  });

  test("encode the same, but for the ECN nonce", () => {
    expect(written((writer) => writeLossIntervals(writer, 2, intervals))).toEqual([
      193,
      39,
      ...data.map((byte) => byte & 127),
    ]);
    expect(written((writer) => writeDroppedPackets(writer, intervals))).toEqual([195, 14, ...dropCounts]);
  });

  test("take the Loss Length for a Drop Count that is missing or too large", () => {
    const counts = (bytes) => decodeLossIntervals(data, bytes, 44).map(({ dropCount }) => dropCount);
    expect(counts(NO_BYTES)).toEqual([1, 5, 1, 0]);
    expect(counts(Uint8Array.of(0, 0, 9, 0, 0, 2))).toEqual([1, 2, 1, 0]);
  });
});

describe("received options", () => {
  const read = (type, ...options) => new ReceivedOptions(createPacket({ type, options }), true, true);
  const mandatory = option(1);

  test.each([
    ["an unknown option", [mandatory, option(99, 7, 8)], { code: ResetCode.MandatoryError, data: 0x630708 }],
    ["an invalid length", [mandatory, option(41, 7)], { code: ResetCode.MandatoryError, data: 0x290700 }],
    ["nothing", [mandatory], { code: ResetCode.OptionError, data: 0x010000 }],
    ["Mandatory", [mandatory, mandatory, option(2)], { code: ResetCode.OptionError, data: 0x010000 }],
    ["Padding", [mandatory, option(0), option(99)], undefined],
    ["a known option", [mandatory, option(37, 1)], undefined],
  ])("Mandatory before %s", (_, options, violation) => {
    expect(read(PacketType.Ack, ...options).violation).toEqual(violation);
    expect(read(PacketType.Data, ...options).violation).toBeUndefined();
  });

  test("a Data packet carries neither feedback nor negotiation", () => {
    const options = [
      option(32, 1, 3),
      option(38, 0),
      option(43, 0, 1),
      option(194, 0, 0, 0, 1),
      option(37, 2),
    ];
    const absent = { features: undefined, ackVector: undefined, elapsed: undefined, receiveRate: undefined };
    expect(read(PacketType.Data, ...options)).toMatchObject({ ...absent, ndpCount: 2 });
    expect(read(PacketType.DataAck, ...options)).toMatchObject({ elapsed: 10, receiveRate: 1 });
  });

  test("a second Ack Vector continues the first", () => {
    expect([...read(PacketType.Ack, option(38, 1, 2), option(39, 3)).ackVector]).toEqual([1, 2, 3]);
  });

  test("an RTT Estimate of the wrong length is an Option Error (RFC 6323 §3.3)", () => {
    expect(read(PacketType.Data, option(128, 9, 0, 0, 0)).violation).toEqual({
      code: ResetCode.OptionError,
      data: 0x800609,
    });
  });
});
