import { describe, expect, test } from "vitest";
import { tamper, written } from "../testing/options.ts";
import { Pair } from "../testing/pair.ts";
import { readUint } from "../wire/integers.ts";
import { OptionType } from "../wire/options.ts";
import { createPacket, PacketType } from "../wire/packet.ts";
import { Timing } from "./timing.ts";

describe("which timestamp is echoed (RFC 7323 §4.3)", () => {
  /** Each step is a packet that arrives, stamped with its own number, or "ack". Gives each Ack's echo. */
  function echoes(steps, base = 0) {
    const timing = new Timing(0);
    let newest = 0;
    timing.onPacket(1, base, 0);
    written((writer) => timing.writeEcho(writer, 0));
    return steps.flatMap((step) => {
      if (step === "ack") {
        const bytes = Uint8Array.from(written((writer) => timing.writeEcho(writer, 0)));
        return [bytes.length > 0 ? (readUint(bytes, 2, 4) - base) >>> 0 : "none"];
      }
      timing.onPacket(step - newest, (base + step) >>> 0, 0);
      newest = Math.max(newest, step);
      return [];
    });
  }

  test.each([
    ["a delayed Ack echoes the earliest", [1, 2, 3, "ack", "ack", 4, "ack"], [1, "none", 4]],
    ["packets past a hole are passed over until it is acknowledged", [2, 3, "ack", 4, "ack"], ["none", 4]],
    ["the packet that fills a hole is echoed", [1, 3, 2, "ack", 5, "ack", 4, "ack"], [2, "none", 4]],
    ["but not once a newer one has been", [2, "ack", 3, "ack", 1, "ack"], ["none", 3, "none"]],
  ])("%s", (_, steps, expected) => {
    expect(echoes(steps)).toEqual(expected);
    expect(echoes(steps, 2 ** 32 - 2)).toEqual(expected);
  });
});

describe.each([2, 3, 4])("on CCID %i", (sendCcid) => {
  const steady = () => {
    const pair = new Pair({ both: { sendCcid } });
    pair.client.source = { period: 35e3, sizes: () => [500] };
    return pair;
  };

  test("echoes give samples beside Elapsed Time", () => {
    // With their own elapsed time cut off, the echoes show in the RTT by the time that they were held.
    const pair = steady();
    pair.server.link = (packet) => {
      tamper(packet, OptionType.TimestampEcho, (data) => data.subarray(0, 4));
      return [pair.delay];
    };
    expect(pair.run(10e6).client.connection.rtt).toBeGreaterThan(102e3);
  });

  test("delayed Acks and holes leave echoes true", () => {
    const pair = steady().run(200e3);
    pair.client.link = pair.lossy(0.03);
    pair.server.link = pair.lossy(0.1);
    expect(Math.abs(pair.run(10e6).client.connection.rtt - 100e3)).toBeLessThan(20);
  });

  test("an echo that acknowledges nothing new gives no sample (RFC 7323 §4.1)", () => {
    const pair = steady().run(2e6);
    pair.client.source = undefined;
    const { sequence, ack } = pair.run(5e6).server.sent.at(-1).packet;
    const options = [{ type: OptionType.TimestampEcho, data: new Uint8Array(4) }];
    const { connection } = pair.client;
    const before = connection.rtt;
    connection.receive(
      createPacket({ type: PacketType.Ack, sequence: sequence + 1, ack, options }),
      pair.now,
    );
    connection.receive(createPacket({ type: PacketType.Data, sequence: sequence + 2, options }), pair.now);
    expect(connection.rtt).toBe(before);
  });
});
