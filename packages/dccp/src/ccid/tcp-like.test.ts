import { expect, test } from "vitest";
import { dataOf } from "../testing/options.ts";
import { Pair } from "../testing/pair.ts";
import { OptionType } from "../wire/options.ts";
import { PacketType } from "../wire/packet.ts";
import { decodeAckVector } from "../wire/runs.ts";
import { AckRatio } from "./ack-ratio.ts";
import { Arrivals } from "./arrivals.ts";
import { Flight } from "./flight.ts";

function greedy() {
  const pair = new Pair({ both: { sendCcid: 2 } });
  pair.client.source = "greedy";
  return pair;
}

const cwnd = ({ client: { connection } }) => Math.round((connection.allowedRate * connection.rtt) / 1e9);

test("slow start sends four packets, then grows by half each round trip", () => {
  const { client } = greedy().run(1e6);
  expect(client.sendRate(100e3, 200e3) / 10e3).toBe(4);
  expect(client.sendRate(900e3, 1000e3) / client.sendRate(800e3, 900e3)).toBeCloseTo(1.5, 1);
});

test("losses in one window halve it once, and it then grows by one a round trip", () => {
  const pair = greedy();
  pair.client.link = () => ([100, 102, 105].includes(pair.client.sent.length) ? [] : [pair.delay]);
  const windows = Array.from({ length: 30 }, () => cwnd(pair.run(100e3)));
  const fall = windows.findIndex((window, i) => window < windows[i - 1]);
  expect(windows[fall] / windows[fall - 1]).toBeGreaterThanOrEqual(0.5);
  expect(windows[fall + 15] - windows[fall + 5]).toBeGreaterThanOrEqual(9);
  expect(windows[fall + 15] - windows[fall + 5]).toBeLessThanOrEqual(10);
  expect(pair.server.connection.stats.receive.lost).toBe(3);
});

test("a congestion event leaves exactly half of the window (RFC 4341 §5)", () => {
  const pair = greedy();
  pair.client.link = () => (pair.client.sent.length === 100 ? [] : [pair.delay]);
  // Acks that come together would hide the last growth before the cut, so each is looked at.
  const { connection } = pair.client;
  const receive = connection.receive.bind(connection);
  const cuts = [];
  connection.receive = (packet, now) => {
    const before = cwnd(pair);
    receive(packet, now);
    if (cwnd(pair) < before) cuts.push({ before, after: cwnd(pair) });
  };
  pair.run(2e6);
  expect(cuts).toHaveLength(1);
  expect(cuts[0].before).toBeGreaterThan(20);
  expect(cuts[0].after).toBe(Math.floor(cuts[0].before / 2));
});

test("a timeout leaves a window of one and backs off, until an Ack comes", () => {
  const pair = greedy().run(500e3);
  pair.client.link = pair.lossy(1);
  const data = pair
    .run(10e6)
    .client.sent.filter(({ packet, time }) => time > 700e3 && packet.payload.length > 0);
  const gaps = data.slice(1).map(({ time }, i) => time - data[i].time);
  expect(gaps.slice(1).map((gap, i) => gap / gaps[i])).toEqual([2, 2, 2]);
  expect(cwnd(pair)).toBe(1);
  pair.client.link = pair.lossy(0);
  expect(cwnd(pair.run(12e6))).toBeGreaterThan(10);
});

test.each([100e3, 1e6])("it fills a bottleneck of %i, and acks of acks keep the Ack Vector short", (rate) => {
  const pair = greedy();
  pair.client.link = pair.bottleneck(rate, 100e3);
  expect(pair.run(8e6).client.sendRate(4e6, 8e6) / rate).toBeCloseTo(1, 1);
  const vectors = pair.server.find({ option: OptionType.AckVector0, since: 5e6 });
  expect(Math.max(...vectors.map(({ packet }) => dataOf(packet, OptionType.AckVector0).length))).toBeLessThan(
    10,
  );
});

test("a late packet stays in the Ack Vector until a report made after it is seen", () => {
  const arrivals = new Arrivals();
  for (const index of [0, 2, 1, 3]) arrivals.add(index);
  const oldestReported = () => decodeAckVector(Uint8Array.from(arrivals.ackVector()), 3).at(-1).low;
  arrivals.onReportSeen(2);
  expect(oldestReported()).toBe(1);
  arrivals.onReportSeen(3);
  expect(oldestReported()).toBe(3);
});

test("lost Acks raise the Ack Ratio", () => {
  const acksPerPacket = (loss) => {
    const pair = greedy();
    pair.client.link = pair.bottleneck(400e3, 100e3);
    pair.run(200e3).server.link = pair.lossy(loss);
    pair.run(10e6);
    return (
      pair.server.find({ type: PacketType.Ack, since: 5e6 }).length / pair.client.find({ since: 5e6 }).length
    );
  };
  expect(acksPerPacket(0)).toBeCloseTo(0.5, 1);
  expect(acksPerPacket(0.2)).toBeLessThan(0.25);
});

test("the Ack Ratio doubles, falls by one, and stays within half the window (RFC 4341 §6.1.2)", () => {
  const ratio = new AckRatio();
  const afterWindow = (window) => {
    ratio.onAcknowledged(window, window);
    return ratio.value;
  };
  for (const index of [0, 2, 3, 4]) ratio.onPeerPacket(index, true);
  expect([24, 24, 24, 24, 4].map(afterWindow)).toEqual([4, 4, 3, 3, 2]);
});

test("the window does not grow unused, and shrinks while idle, when both ends fall silent", () => {
  const limited = greedy();
  limited.client.source = { period: 20e3, sizes: () => [1000] };
  expect(cwnd(limited.run(10e6))).toBeLessThan(16);

  const idle = greedy().run(1e6);
  idle.client.source = undefined;
  expect(cwnd(idle.run(200e3))).toBeGreaterThan(50);
  expect(cwnd(idle.run(8.8e6))).toBe(4);
  expect([idle.client.connection.wakeAt, idle.server.connection.wakeAt]).toEqual([Infinity, Infinity]);
  idle.client.source = "greedy";
  expect(idle.run(50e3).client.sendRate(10e6, 11e6)).toBe(4000);
});

test("pipe falls once for each packet, whether acknowledged, lost or marked", () => {
  const flight = new Flight();
  for (let index = 88; index <= 101; index++) flight.add(index);
  const vector = (ack, ...bytes) => flight.onAckVector(decodeAckVector(Uint8Array.from(bytes), ack));
  expect(vector(100, 0, 192, 3, 64, 5)).toEqual({ acknowledged: 12, congested: 94 });
  expect(vector(100, 0, 192, 3, 64, 5)).toEqual({ acknowledged: 0, congested: -1 });
  expect(flight.size).toBe(2);
  expect(vector(102, 2, 192)).toEqual({ acknowledged: 1, congested: 99 });
  expect([vector(102, 14).acknowledged, flight.size]).toEqual([0, 0]);
});
