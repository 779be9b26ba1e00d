import { describe, expect, test } from "vitest";
import { resetFor } from "../connection/reset.ts";
import { dataOf, tamper } from "../testing/options.ts";
import { Pair, seeded } from "../testing/pair.ts";
import { decodePacket } from "../wire/codec.ts";
import { OptionType } from "../wire/options.ts";
import { PacketType, ResetCode } from "../wire/packet.ts";
import { codeAtLeast, codeAtMost, forward, rateOf } from "./option.ts";

const RATE = 300e3;
const status = (end) => end.connection.stats.send.quickStart;
const carried = (end) =>
  end.find({ option: OptionType.QuickStart }).map(({ packet }) => dataOf(packet, 120)[0]);
const REPORT = 0x80;

function asking(sendCcid = 3, { egress, ingress } = {}) {
  const pair = new Pair({
    client: { sendCcid, quickStart: { rate: RATE, egress } },
    server: { quickStart: { ingress } },
  });
  pair.client.source = "greedy";
  return pair;
}

test("the rates of RFC 4782 Table 1", () => {
  const kbps = [
    0, 80, 160, 320, 640, 1280, 2560, 5120, 10240, 20480, 40960, 81920, 163840, 327680, 655360, 1310720,
  ];
  expect(kbps.map((_, code) => (rateOf(code) * 8) / 1000)).toEqual(kbps);
  expect([Number.NaN, 9999, 10_000, 39_999, Infinity].map(codeAtMost)).toEqual([0, 0, 1, 2, 15]);
  expect([0, 1, 10_000, 10_001, Infinity].map(codeAtLeast)).toEqual([0, 1, 1, 2, 15]);
});

test("an approver renews just the nonce bits of the steps that it takes off (RFC 4782 Table 2)", () => {
  const random = seeded(1);
  const request = { function: 0, rateCode: 6, ttl: 0, nonce: 0 };
  const lowered = Array.from({ length: 50 }, () => forward(request, () => rateOf(4), random, 0));
  expect(lowered.reduce((bits, { nonce }) => bits | nonce, 0)).toBe(0b1111_0000_0000);
  expect(lowered[0]).toMatchObject({ rateCode: 4, ttl: 255 });
});

describe.each([2, 3])("CCID %i", (ccid) => {
  test("sends at the approved rate, paced, from the Response on", () => {
    const pair = asking(ccid);
    const phases = Array.from({ length: 80 }, () => status(pair.run(5e3).client).phase);
    expect([...new Set(phases)]).toEqual(["requested", "mode", "validation", "done"]);
    for (const from of [100e3, 150e3, 200e3]) {
      expect(Math.abs(pair.client.sendRate(from, from + 50e3) / 309e3 - 1)).toBeLessThan(0.1);
    }
    expect(pair.client.connection.allowedRate).toBeGreaterThan(0.9 * RATE);
    expect(carried(pair.client)).toEqual([6, REPORT | 6]);
  });

  /** On a path of 50 ms, the Response comes at 50 ms and the first data is ready `delay` after it. */
  function lateData(delay, maxWait) {
    const pair = new Pair({ rtt: 50e3, client: { sendCcid: ccid, quickStart: { rate: RATE, maxWait } } });
    pair.run(50e3 + delay).client.source = "greedy";
    return pair;
  }

  test.each([
    [90e3, undefined],
    [210e3, 150e3],
  ])("reports a grant as unused when data is %i µs late and maxWait is %s", (delay, maxWait) => {
    const pair = lateData(delay, maxWait);
    expect(pair.client.connection.allowedRate).toBe(80e3);
    expect(status(pair.run(500e3).client)).toEqual({ phase: "unused", approvedRate: 320e3 });
  });

  test("reports a grant below its own rate as unused", () => {
    expect(status(asking(ccid, { ingress: () => 20e3 }).run(500e3).client).phase).toBe("unused");
  });

  test.each([0, 90e3, 150e3])("within maxWait, has one round trip of Mode from data %i µs late", (delay) => {
    const pair = lateData(delay, 150e3);
    const start = pair.now;
    pair.server.link = pair.lossy(1);
    expect(status(pair.run(49e3).client).phase).toBe("mode");
    expect(status(pair.run(2e3).client).phase).toBe("validation");
    for (const from of [start, start + 25e3])
      expect(Math.abs(pair.client.sendRate(from, from + 25e3) / 309e3 - 1)).toBeLessThan(0.2);
    expect(status(pair.run(100e3).client).phase).toBe("done");
  });

  test("falls back when no feedback comes", () => {
    const pair = asking(ccid).run(101e3);
    pair.server.link = pair.lossy(1);
    expect(status(pair.run(ccid === 2 ? 200e3 : 300e3).client).phase).toBe("done");
    // Half of the earlier window (§3.1.5), or the earlier rate (§3.2.4).
    expect(pair.client.connection.allowedRate).toBe(ccid === 2 ? 20e3 : 40e3);
  });

  test("falls back at once on a loss", () => {
    const pair = asking(ccid);
    pair.client.link = () => (pair.client.sent.length === 6 ? [] : [pair.delay]);
    expect(status(pair.run(240e3).client).phase).toBe("done");
    expect(pair.client.connection.allowedRate).toBeLessThan(RATE / 3);
  });

  test("can ask after an idle period, but not while it is sending all it may", () => {
    const pair = new Pair({ both: { sendCcid: ccid } });
    pair.client.source = "greedy";
    expect(pair.run(500e3).client.connection.requestQuickStart(10 * RATE, pair.now)).toBe(false);
    pair.client.source = undefined;
    expect(pair.run(9.5e6).client.connection.requestQuickStart(RATE, pair.now)).toBe(true);
    pair.client.source = "greedy";
    expect(pair.run(200e3).client.sendRate(10.1e6, 10.2e6)).toBeGreaterThan(0.9 * RATE);
  });

  test("asks for no more than its losses allow", () => {
    const pair = new Pair({ both: { sendCcid: ccid } });
    pair.client.source = "greedy";
    pair.client.link = pair.bottleneck(400e3, 50e3);
    pair.run(10e6).client.source = undefined;
    expect(pair.run(10e6).client.connection.requestQuickStart(1e8, pair.now)).toBe(true);
    expect(status(pair.run(110e3).client).approvedRate).toBeOneOf([160e3, 320e3]);
  });
});

test("a loss leaves CCID 2 half of its earlier window (RFC 5634 §3.1.5)", () => {
  const pair = asking(2);
  pair.client.link = () => (pair.client.sent.length === 6 ? [] : [pair.delay]);
  while (status(pair.client).phase !== "done" && pair.now < 1e6) pair.run(1e3);
  expect(pair.client.connection.allowedRate / 20e3).toBeCloseTo(1, 2);
});

test("CCID 4 asks for no more than 100 packets a second", () => {
  expect(status(asking(4).run(110e3).client)).toEqual({ phase: "mode", approvedRate: 80e3 });
});

test("a server asks on its Response", () => {
  const pair = new Pair({ server: { quickStart: { rate: RATE } } });
  pair.server.source = "greedy";
  expect(pair.run(250e3).server.sendRate(150e3, 250e3)).toBeGreaterThan(RATE);
});

test("a flow that uses half of its rate leaves Validation with room to spare", () => {
  const pair = asking();
  pair.client.source = { period: 33_333, sizes: () => Array(5).fill(1000) };
  expect(status(pair.run(420e3).client).phase).toBe("done");
  expect(pair.client.connection.allowedRate).toBeGreaterThan(250e3);
});

test.each([
  [{ egress: () => 200e3 }, "mode", 160e3, [5, REPORT | 5]],
  [{ egress: () => 200e3, ingress: () => 100e3 }, "mode", 80e3, [5, REPORT | 4]],
  [{ egress: () => 1e9, ingress: () => 1e9 }, "mode", 320e3, [6, REPORT | 6]],
  [{ ingress: () => 0 }, "refused", 0, [6, REPORT]],
  [{ egress: () => 0 }, "refused", 0, []],
])("approvers lower or refuse, case %#", (approvers, phase, approvedRate, options) => {
  const { client } = asking(3, approvers).run(110e3);
  expect(status(client)).toEqual({ phase, approvedRate });
  expect(carried(client)).toEqual(options);
});

test.each([
  ["TTL Diff", 1, 1],
  ["nonce", 5, 4],
  ["rate", 0, 1],
])("a Response with the wrong %s is a refusal", (_, byte, bit) => {
  const pair = asking();
  pair.server.link = (packet) => {
    tamper(packet, OptionType.QuickStartResponse, (data) => data.with(byte, data[byte] ^ bit));
    return [pair.delay];
  };
  expect(status(pair.run(110e3).client).phase).toBe("refused");
  expect(pair.client.connection.allowedRate).toBe(40e3);
});

test("a Response above the code that left is a refusal, whatever it guesses of the nonce", () => {
  // Step 6 of the nonce is bits 10 and 11, which lie in bits 4 and 5 of the option's fifth byte.
  for (const guess of [0x00, 0x10, 0x20, 0x30]) {
    const pair = asking(3, { egress: () => rateOf(5) });
    pair.server.link = (packet) => {
      tamper(packet, OptionType.QuickStartResponse, (data) => data.with(0, 6).with(4, data[4] ^ guess));
      return [pair.delay];
    };
    expect(status(pair.run(110e3).client)).toEqual({ phase: "refused", approvedRate: 0 });
  }
});

test.each(["lost", "reset"])("a Request that is %s is repeated without Quick-Start", (fate) => {
  const pair = asking();
  pair.client.source = undefined;
  pair.client.link = (packet) =>
    packet.type === PacketType.Request && dataOf(packet, 120) ? [] : [pair.delay];
  const { connection, sent } = pair.run(10e3).client;
  if (fate === "reset")
    connection.receive(decodePacket(resetFor(sent[0].packet, ResetCode.OptionError)), pair.now);
  expect(pair.run(7e6).client.connection.state).toBe("open");
  expect(connection.requestQuickStart(RATE, pair.now)).toBe(fate === "lost");
});

describe("with repeat", () => {
  function repeating(rtt) {
    const asked = [];
    const egress = (rate) => asked.push(rate) && rate;
    const pair = new Pair({ rtt, client: { quickStart: { rate: RATE, egress, repeat: true } } });
    return { pair, asked };
  }

  test.each([
    ["client", PacketType.Request],
    ["server", PacketType.Response],
  ])("a grant outlives the loss of the %s's first packet, and the approver is asked once", (end, type) => {
    const { pair, asked } = repeating(50e3);
    let seen = 0;
    pair[end].link = (packet) => (packet.type === type && seen++ === 0 ? [] : [pair.delay]);
    pair.run(2e6);
    expect(status(pair.client).approvedRate).toBe(rateOf(6));
    expect(carried(pair.client)).toEqual([6, 6, REPORT | 6]);
    expect(asked).toHaveLength(1);
  });

  test("the answer to the first Request counts, though a second has left", () => {
    const { pair } = repeating(1.5e6);
    pair.run(1.6e6);
    expect(carried(pair.client)).toEqual([6, 6, REPORT | 6]);
  });

  test("a Request that is reset is still repeated without it", () => {
    const { pair } = repeating(50e3);
    pair.client.link = (packet) => (dataOf(packet, 120) ? [] : [pair.delay]);
    const { connection, sent } = pair.run(10e3).client;
    connection.receive(decodePacket(resetFor(sent[0].packet, ResetCode.OptionError)), pair.now);
    expect(pair.run(2e6).client.connection.state).toBe("open");
  });
});

describe("the Quick-Start Interval", () => {
  /** The seconds at which a request is allowed, trying once a second. */
  function allowedAt(pair, seconds) {
    const times = [];
    for (let i = 0; i < seconds; i++) {
      if (pair.run(1e6).client.connection.requestQuickStart(RATE, pair.now)) times.push(pair.now / 1e6);
    }
    return times;
  }

  test("stays at six seconds while requests are approved", () => {
    expect(allowedAt(new Pair(), 20)).toEqual([1, 7, 13, 19]);
  });

  test("doubles on each refusal, and past 64 seconds ends Quick-Start", () => {
    expect(allowedAt(new Pair({ server: { quickStart: { ingress: () => 0 } } }), 400)).toEqual([
      1, 7, 19, 43, 91,
    ]);
  });

  test("starts over on a path change, after a random wait", () => {
    const waits = [1, 2, 3, 4, 5].map((seed) => {
      const pair = new Pair({ seed, server: { quickStart: { ingress: () => 0 } } });
      allowedAt(pair, 50);
      pair.client.connection.onPathChange(pair.now);
      return allowedAt(pair, 10)[0] - 50;
    });
    expect(Math.max(...waits)).toBeLessThanOrEqual(6);
    expect(new Set(waits).size).toBeGreaterThan(1);
  });
});
