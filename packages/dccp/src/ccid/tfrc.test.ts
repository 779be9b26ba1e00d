import { describe, expect, test } from "vitest";
import { dataOf, tamper } from "../testing/options.ts";
import { Pair } from "../testing/pair.ts";
import { throughput } from "../tfrc/equation.ts";
import { OptionType } from "../wire/options.ts";
import { isData, PacketType } from "../wire/packet.ts";

const production = { rttFloor: 20e3, timerGranularity: 2e3 };
const audio = { period: 20e3, sizes: () => [100] };
const video = {
  period: 33_333,
  sizes: (tick) => (tick % 60 ? [1000, 1000, 100 + ((tick * 377) % 900)] : Array(12).fill(1000)),
};

/** A greedy client that loses every `nth` packet. */
function periodicLoss(nth, options) {
  const pair = new Pair(options);
  pair.client.source = "greedy";
  pair.client.link = () => (pair.client.sent.length % nth === 0 ? [] : [pair.delay]);
  return pair;
}

describe.each([true, false])("with sendRttEstimate %s", (sendRttEstimate) => {
  test("CCID 3 settles at the equation's rate, on about one feedback packet a round trip", () => {
    const pair = periodicLoss(100, { both: { sendRttEstimate } }).run(30e6);
    expect(pair.client.connection.stats.send.lossEventRate).toBeCloseTo(0.01, 3);
    expect(pair.client.sendRate(20e6, 30e6) / throughput(1000, 100e3, 0.01)).toBeCloseTo(1, 1);
    expect(Math.abs(pair.server.connection.rtt - 100e3)).toBeLessThan(10e3);
    expect(pair.server.find({ since: 20e6 }).length / 100).toBeCloseTo(1, 0);
    // RFC 6323 §3.3: on every data packet.
    const data = pair.client.sent.filter(({ packet }) => isData(packet.type));
    const withEstimate = data.filter(({ packet }) => dataOf(packet, OptionType.RttEstimate));
    expect(withEstimate.length).toBe(sendRttEstimate ? data.length : 0);
  });

  test("losses within a round trip are one event", () => {
    const pair = new Pair({ both: { sendRttEstimate } });
    pair.client.source = "greedy";
    pair.client.link = () => ([50, 52, 54].includes(pair.client.sent.length % 100) ? [] : [pair.delay]);
    expect(pair.run(30e6).client.connection.stats.send.lossEventRate).toBeCloseTo(0.01, 3);
  });
});

test("a weight multiplies the equation's rate, and is from 1 to 6", () => {
  const pair = periodicLoss(100).run(1e6);
  const { connection } = pair.client;
  expect(connection.weight).toBe(1);
  connection.weight = 2;
  pair.run(29e6);
  expect(pair.client.sendRate(20e6, 30e6) / throughput(1000, 100e3, 0.01)).toBeCloseTo(2, 1);
  for (const weight of [0.5, 7, Number.NaN]) {
    expect(() => Object.assign(connection, { weight })).toThrow(`weight must be from 1 to 6, not ${weight}`);
  }
});

test("the first loss leaves the sender at about the rate that was received", () => {
  const pair = new Pair();
  pair.client.source = "greedy";
  pair.client.link = () => (pair.client.sent.length === 200 ? [] : [pair.delay]);
  while (pair.client.connection.stats.send.lossEventRate === 0) pair.run(1e3);
  const { allowedRate, receiveRate } = pair.client.connection.stats.send;
  expect(allowedRate / receiveRate).toBeCloseTo(1, 1);
});

test.each([3, 4].flatMap((ccid) => [3, 5, 9, 40, 300].map((nth) => [ccid, nth])))(
  "on CCID %i, an honest first interval that ends at packet %i is believed",
  (sendCcid, nth) => {
    const pair = new Pair({ client: { sendCcid, quickStart: { rate: 1e6 } } });
    pair.client.source = "greedy";
    pair.client.link = () => (pair.client.sent.length === nth ? [] : [pair.delay]);
    while (pair.client.connection.stats.send.lossEventRate === 0) pair.run(10e3);
    expect(pair.run(300e3).client.connection.stats.send.suspectReports).toBe(0);
  },
);

test("feedback four times a round trip leaves the steady rate as it was", () => {
  const pair = periodicLoss(100).run(100e3);
  while (pair.now < 30e6) pair.run(25e3).server.connection.acknowledge(pair.now);
  expect(pair.client.sendRate(20e6, 30e6) / throughput(1000, 100e3, 0.01)).toBeCloseTo(1, 1);
});

test.each([false, true])(
  "Acks that cover no new data do not hold off the nofeedback timer (erratum 612), with Slow Receiver %s",
  (slow) => {
    const pair = periodicLoss(100).run(10e6);
    const before = pair.client.connection.allowedRate;
    pair.client.link = pair.lossy(1);
    pair.server.connection.setSlowReceiver(slow);
    while (pair.now < 12e6) pair.run(25e3).server.connection.acknowledge(pair.now);
    expect(pair.client.connection.allowedRate).toBeLessThan(before / 8);
  },
);

test("an idle sender keeps the initial rate and no timer", () => {
  const pair = new Pair();
  pair.client.source = "greedy";
  pair.run(1e6).client.source = undefined;
  const { connection } = pair.run(20e6).client;
  expect(connection.allowedRate / 40e3).toBeGreaterThan(0.99);
  expect(connection.allowedRate / 40e3).toBeLessThan(2);
  expect([connection.wakeAt, pair.server.connection.wakeAt]).toEqual([Infinity, Infinity]);
});

test("CCID 4 leaves 10 ms between packets, and outruns CCID 3 with small ones", () => {
  const rates = [3, 4].map((sendCcid) => {
    const pair = periodicLoss(10, { both: { sendCcid } });
    pair.client.source = { period: 5e3, sizes: () => [50] };
    return pair.run(20e6).client.sendRate(10e6, 20e6) / 50;
  });
  expect(rates[0]).toBeLessThan(25);
  expect(rates[1]).toBeCloseTo(100, 0);
});

test("an RTT floor spares a short path its feedback, and keeps the true RTT", () => {
  const pair = new Pair({ rtt: 200, both: production });
  pair.client.source = { period: 1e3, sizes: () => [1000] };
  expect(pair.run(2e6).server.find({ since: 1e6 }).length / 50).toBeCloseTo(1, 1);
  expect(pair.client.connection.rtt).toBeLessThan(220);
});

describe("an application-limited sender is not held up", () => {
  test.each([
    ["audio", 4, audio, 1e3, 0.05],
    ["audio", 4, audio, 200e3, 0.05],
    ["video", 3, video, 1e3, 0],
    ["video", 3, video, 50e3, 0.002],
    ["video", 3, video, 200e3, 0],
  ])("%s on CCID %i, case %#", (_, sendCcid, source, rtt, loss) => {
    const pair = new Pair({ rtt, both: production, client: { sendCcid, quickStart: { rate: 150e3 } } });
    pair.client.source = source;
    pair.run(rtt).client.link = pair.lossy(loss);
    while (pair.now < 15e6) pair.run(25e3).server.connection.acknowledge(pair.now);
    const waits = pair.client.waits.sort((a, b) => a - b);
    expect(waits.length).toBeGreaterThan(700);
    expect(waits[Math.floor(0.95 * waits.length)]).toBeLessThan(10e3);
  });
});

test.each([2, 3, 4])("at 60 Hz both ways on CCID %i, feedback rides on data", (sendCcid) => {
  const pair = new Pair({ both: { sendCcid, ...production } });
  pair.client.source = pair.server.source = { period: 16_667, sizes: () => [200] };
  pair.run(6e6);
  expect(pair.client.received.length).toBeGreaterThan(340);
  expect(pair.client.find({ type: PacketType.Ack, since: 1e6 }).length).toBeLessThan(5);
});

test("lost Acks do not count as lost data", () => {
  const pair = new Pair();
  pair.client.source = audio;
  pair.client.link = ({ type }) => (type === PacketType.Ack ? [] : [pair.delay]);
  while (pair.now < 3e6) pair.run(7e3).client.connection.acknowledge(pair.now);
  expect(pair.server.connection.stats.receive).toMatchObject({ lost: 0, lossEventRate: 0 });
  expect(pair.server.received.length).toBeGreaterThan(130);
});

describe("a receiver that lies", () => {
  function withFeedback(edit, options) {
    const pair = periodicLoss(50, options);
    pair.server.link = (packet) => {
      edit(packet);
      return [pair.delay];
    };
    return pair;
  }
  const understate = (packet) => tamper(packet, OptionType.LossEventRate, () => [0, 0, 3, 232]);
  const fairRate = throughput(1000, 100e3, 0.02);

  test("about p is overruled from its Loss Intervals", () => {
    const { client } = withFeedback(understate).run(20e6);
    expect(client.sendRate(15e6, 20e6) / fairRate).toBeCloseTo(1, 1);
    expect(client.connection.stats.send.suspectReports).toBeGreaterThan(100);
  });

  /** Reports p = 0.0001, and puts a "first" interval of the greatest length after the newest `kept`. */
  const forgeFirst = (kept, losslessLength) => (packet) => {
    tamper(packet, OptionType.LossEventRate, () => [0, 0, 39, 16]);
    tamper(packet, OptionType.LossIntervals, (data) =>
      data.length > 1 + 9 * kept
        ? [...data.subarray(0, 1 + 9 * kept), ...losslessLength, 0, 0, 0, 255, 255, 255]
        : data,
    );
  };

  test.each([
    ["starts after the connection did", 4, [0, 0, 50]],
    ["starts before the connection did", 4, [255, 255, 255]],
    ["is the last that counts", 8, [255, 255, 255]],
  ])("with a first Loss Interval that %s is overruled", (_, kept, losslessLength) => {
    const { client } = withFeedback(forgeFirst(kept, losslessLength)).run(12e6);
    expect(client.sendRate(7e6, 12e6) / fairRate).toBeCloseTo(1, 1);
    expect(client.connection.stats.send.suspectReports).toBeGreaterThan(50);
  });

  test("with no possible Loss Interval is not heard", () => {
    const { client } = withFeedback(forgeFirst(0, [255, 255, 255])).run(3e6);
    expect(client.connection.allowedRate).toBeLessThan(40e3);
    expect(client.connection.stats.send.suspectReports).toBeGreaterThan(0);
  });

  test("about p gains by it when the check is off", () => {
    const { client } = withFeedback(understate, { client: { verifyReceiver: false } }).run(10e6);
    expect(client.sendRate(5e6, 10e6) / fairRate).toBeGreaterThan(4);
  });

  test("by leaving p out has it computed by the sender", () => {
    const { client } = withFeedback((packet) => tamper(packet, OptionType.LossEventRate)).run(20e6);
    expect(client.sendRate(15e6, 20e6) / fairRate).toBeCloseTo(1, 1);
  });

  test("about its receive rate cannot raise a quiet sender's allowance", () => {
    const pair = withFeedback((packet) => tamper(packet, OptionType.ReceiveRate, () => [255, 255, 255, 255]));
    pair.client.source = audio;
    pair.client.link = pair.lossy(0);
    expect(pair.run(10e6).client.connection.allowedRate).toBeLessThan(60e3);
  });
});
