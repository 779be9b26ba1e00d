import { describe, expect, test } from "vitest";
import { tamper } from "../testing/options.ts";
import { Pair } from "../testing/pair.ts";
import { readUint, writeUint } from "../wire/integers.ts";
import { OptionType } from "../wire/options.ts";
import { PacketType } from "../wire/packet.ts";

/** Adds `extra` to the elapsed time that starts at `offset` of an option. */
function lengthened(data, offset, extra) {
  const forged = new Uint8Array(offset + 4);
  forged.set(data.subarray(0, offset));
  writeUint(forged, offset, 4, readUint(data, offset, data.length - offset) + extra / 10);
  return forged;
}

function overstate(packet, extra) {
  tamper(packet, OptionType.ElapsedTime, (data) => lengthened(data, 0, extra));
  tamper(packet, OptionType.TimestampEcho, (data) => lengthened(data, 4, extra));
}

describe.each([2, 3, 4])("on CCID %i", (sendCcid) => {
  function lossyPath(edit) {
    const pair = new Pair({ rtt: 200e3, both: { sendCcid } });
    pair.client.source = "greedy";
    pair.client.link = () => (pair.client.sent.length % 50 === 0 ? [] : [pair.delay]);
    pair.server.link = (packet) => {
      edit(packet);
      return [pair.delay];
    };
    return pair.run(30e6).client;
  }

  test.each([190e3, 500e3])("a receiver gains nothing by adding %i µs to its elapsed times", (extra) => {
    const [honest, lied] = [lossyPath(() => {}), lossyPath((packet) => overstate(packet, extra))];
    expect(lied.connection.rtt).toBeGreaterThan(190e3);
    expect(lied.sendRate(15e6, 30e6) / honest.sendRate(15e6, 30e6)).toBeLessThan(1.1);
    expect(honest.find({ type: PacketType.Sync }).length).toBeLessThan(8);
  });

  test.each([true, false])("nor by hiding a path that slows, answering Syncs: %s", (answers) => {
    const pair = new Pair({ rtt: 20e3, both: { sendCcid } });
    pair.client.source = { period: 20e3, sizes: () => [500] };
    pair.run(3e6).server.link = (packet) => {
      overstate(packet, 180e3);
      return answers || packet.type !== PacketType.SyncAck ? [190e3] : [];
    };
    expect(pair.run(15e6).client.connection.rtt).toBeGreaterThan(180e3);
  });

  /** Each end's feedback waits for a packet to ride on, or for the delayed Ack timer. */
  function held(rtt) {
    const pair = new Pair({ rtt, both: { sendCcid } });
    pair.client.source = { period: sendCcid === 2 ? 300e3 : 50e3, sizes: () => [200] };
    if (sendCcid !== 2) pair.server.source = pair.client.source;
    return pair;
  }

  test("an honest receiver that holds all its feedback keeps the true RTT, for a rare Sync", () => {
    const pair = held(30e3).run(100e3);
    pair.server.link = pair.lossy(0.05);
    const rtts = Array.from({ length: 300 }, () => pair.run(100e3).client.connection.rtt);
    expect(Math.max(...rtts) - 30e3).toBeLessThan(20);
    expect(pair.client.find({ type: PacketType.Sync }).length).toBeLessThanOrEqual(16);
  });

  test("the RTT follows a path that gets faster, though all feedback is held", () => {
    const pair = held(200e3).run(5e6);
    pair.client.link = pair.server.link = () => [15e3];
    expect(pair.run(15e6).client.connection.rtt / 30e3).toBeCloseTo(1, 1);
  });
});
