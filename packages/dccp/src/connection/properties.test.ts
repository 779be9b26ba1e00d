import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Arrivals } from "../ccid/arrivals.ts";
import { Pair, seeded } from "../testing/pair.ts";
import { samplePackets, Victim } from "../testing/victim.ts";
import { decodePacket, encodePacket } from "../wire/codec.ts";
import { decodeAckVector } from "../wire/runs.ts";

const anyEnd = fc.record({
  sendCcid: fc.constantFrom(2, 3, 4),
  initialSequence: fc.nat(300).map((before) => 2 ** 48 - 1 - before),
  sequenceWindow: fc.constantFrom(undefined, 100),
  sendRttEstimate: fc.boolean(),
  quickStart: fc.constantFrom(undefined, { rate: 200e3 }),
  initCookie: fc.constantFrom(undefined, Uint8Array.of(1)),
  handshakeTimeout: fc.constant({ initial: 50e3, max: 400e3, giveUp: 60e6 }),
});
const anyNetwork = fc.record({
  seed: fc.nat(),
  loss: fc.nat(30),
  duplication: fc.nat(20),
  jitter: fc.nat(150e3),
});

test("under loss, reordering, duplication and wrap, a connection opens, delivers at most once, recovers and closes", async () => {
  const check = (client, server, { seed, loss, duplication, jitter }, closer) => {
    const pair = new Pair({ rtt: 40e3, seed, client, server });
    const ends = [pair.client, pair.server];
    const copies = () => (pair.random() < loss / 100 ? 0 : pair.random() < duplication / 100 ? 2 : 1);
    const rough = () => Array.from({ length: copies() }, () => pair.delay + pair.random() * jitter);
    for (const end of ends) {
      end.link = rough;
      end.source = { period: 40e3, sizes: (tick) => (end.queue.length > 5 ? [] : [tick % 7 ? 50 : 1000]) };
    }
    pair.run(5e6);
    for (const end of ends) end.link = pair.lossy(0);
    pair.run(8e6);
    const sentBefore = ends.map((end) => end.payloads);
    pair.run(1e6);
    for (const [i, end] of ends.entries()) {
      const { received } = ends[1 - i];
      expect(end.connection.state).toBe("open");
      expect(new Set(received).size).toBe(received.length);
      expect(received.at(-1)).toBeGreaterThan(sentBefore[i] + 10);
      expect(end.connection.stats.send.suspectReports).toBe(0);
      end.link = rough;
      end.source = undefined;
    }
    ends[closer].connection.close(pair.now);
    pair.run(400e6);
    for (const end of ends) {
      expect([end.connection.state, end.connection.wakeAt]).toEqual(["closed", Infinity]);
      expect(end.closeReasons).toHaveLength(1);
    }
  };
  await fc.assert(fc.property(anyEnd, anyEnd, anyNetwork, fc.nat(1), check), {
    seed: 1,
    numRuns: 40,
  });
});

test("an Ack Vector says exactly which packets came, in whatever order", async () => {
  const check = (indexes) => {
    const arrivals = new Arrivals();
    const seen = new Set();
    for (const index of indexes) {
      expect(arrivals.add(index)).toBe(!seen.has(index));
      seen.add(index);
    }
    const runs = decodeAckVector(Uint8Array.from(arrivals.ackVector()), Math.max(...indexes));
    const received = runs.filter(({ state }) => state === 0);
    const reported = received.flatMap(({ low, high }) =>
      Array.from({ length: high - low + 1 }, (_, i) => low + i),
    );
    expect(new Set(reported)).toEqual(seen);
  };
  await fc.assert(fc.property(fc.array(fc.nat(200), { minLength: 1, maxLength: 150, size: "max" }), check), {
    seed: 1,
  });
});

test("corrupt options never bring a loop, an oversized packet or an absurd figure", () => {
  const random = seeded(1);
  const samples = samplePackets();
  const victim = new Victim(random);
  const feed = () => {
    for (let i = 0; i < 20_000; i++) {
      const bytes = encodePacket(decodePacket(samples[i % samples.length]));
      bytes[24 + Math.floor(random() * (bytes.length - 24))] = random() < 0.5 ? 255 : random() * 4;
      victim.take(decodePacket(bytes));
    }
  };
  expect(feed).not.toThrow();
});
