import { plainTls } from "@weir/sim";
import { describe, expect, test } from "vitest";
import { World } from "../testing/world.ts";
import { encode } from "../wire/bytes.ts";
import { FrameType } from "../wire/frames.ts";
import { ID_SIZE, isLong, KEY_PHASE } from "../wire/header.ts";
import { decodeParameters } from "../wire/parameters.ts";

const filled = (length, value) => new Uint8Array(length).fill(value);
const total = (sent) => sent.reduce((sum, { bytes }) => sum + bytes.length, 0);

/** Sends `count` datagrams, one each `spacing` seconds, tagged by their index. */
function stream(world, { carrier }, count, spacing = 0.005) {
  for (let index = 0; index < count; index++) {
    carrier.sendDatagram(Uint8Array.of(index >> 8, index, ...filled(1000, 0)), index);
    world.run(spacing);
  }
}
const indexes = ({ datagrams }) => datagrams.map(([high, low]) => 256 * high + low);

describe("the handshake", () => {
  test("gives a session in two round trips, in datagrams of 1,200 bytes at most", () => {
    const world = new World();
    const { client } = world.connect();
    expect(client.openedAt).toBe(200_000);
    expect(client.sent[0]).toHaveLength(1200);
    expect(Math.max(...world.sent.map(({ bytes }) => bytes.length))).toBe(1200);
  });

  test("gets through 25% loss, reordering and duplicates, each way", () => {
    const times = Array.from({ length: 150 }, (_, seed) => {
      const world = new World({ seed, link: { loss: 0.25, reorder: 0.2, duplicate: 0.1 } });
      const client = world.dial();
      world.run(10);
      return client.openedAt ?? Infinity;
    }).sort((a, b) => a - b);
    expect(times[75]).toBeLessThan(1_000_000);
    expect(times[145]).toBeLessThan(10_000_000);
  });

  test("sends an address that never answers no more than three times what came from it, then forgets it", () => {
    const world = new World({ tls: plainTls("server", 20_000) });
    const client = world.dial();
    client.filter = (datagram) => (client.sent.length <= 2 ? datagram : undefined);
    world.run(9);
    expect(total(world.sent)).toBeGreaterThan(2 * 2400);
    world.run(5);
    expect(total(world.sent)).toBeLessThanOrEqual(3 * 2400);
    expect(world.listener.connections).toBe(0);
  });

  test("ends if data is left over at a change of keys", () => {
    const tls = (parameters) => {
      const handshake = plainTls("client")(parameters);
      const extend = (event) => ({ ...event, bytes: encode(event.bytes, 1) });
      return { advance: (message) => (message ? [] : handshake.advance().map(extend)), free() {} };
    };
    expect(() => new World().connect({ tls })).toThrow("left over");
  });

  test("takes one more round trip for a chain that is over that limit", () => {
    const { client } = new World({ tls: plainTls("server", 8000) }).connect();
    expect(client.openedAt).toBe(300_000);
  });
});

describe("datagrams", () => {
  test("leave at once, whatever the loss, and the sender learns just which were lost", () => {
    const world = new World();
    const { near, far } = world.connect();
    world.network.forward.configure({ loss: 0.1, reorder: 0.1, reorderMs: 30 });
    const before = world.sent.length;
    far.carrier.sendDatagram(filled(1150, 0xff));
    expect(world.sent).toHaveLength(before + 1);
    stream(world, far, 2000);
    world.network.forward.configure({ loss: 0 });
    for (let more = 0; more < 100; more++, world.run(0.01)) far.carrier.sendDatagram(filled(2, 0xff));
    const arrived = new Set(indexes(near));
    const missing = Array.from({ length: 2000 }, (_, index) => index).filter((index) => !arrived.has(index));
    expect(missing.length).toBeGreaterThan(150);
    expect(far.lost.toSorted((a, b) => a - b)).toEqual(missing);
    expect(far.carrier.rtt).toBeGreaterThan(99_000);
    expect(far.carrier.rtt).toBeLessThan(102_000);
  });

  test("stop when nothing is acknowledged, though the peer still talks, and go on when it is", () => {
    const world = new World();
    const { near, far } = world.connect();
    world.network.forward.configure({ loss: 1 });
    const large = () => world.sent.filter(({ bytes }) => bytes.length > 1000).length;
    const before = large();
    for (let second = 0; second < 8; second++) {
      near.carrier.sendDatagram(filled(10, 0));
      stream(world, far, 100, 0.01);
    }
    expect(large() - before).toBeGreaterThan(300);
    expect(large() - before).toBeLessThan(380);
    world.network.forward.configure({ loss: 0 });
    // Both ends have stopped by now, so it takes a probe timeout, which has backed off.
    world.run(1);
    stream(world, far, 10, 0.1);
    expect(near.datagrams).toHaveLength(10);
  });

  test("are acknowledged within a frame's time by a server, which has a picture to send, and all else within 25 ms", () => {
    const waitFor = (send, sentBy) => {
      const world = new World();
      const ends = world.connect();
      world.run(2);
      const sent = sentBy({ world, ...ends });
      const before = sent.length;
      send(ends);
      let ms = 0;
      for (; sent.length === before && ms < 200; ms++) world.run(0.001);
      return ms - 50;
    };
    const [server, client] = [({ world }) => world.sent, ({ client }) => client.sent];
    expect(waitFor(({ near }) => near.carrier.sendDatagram(filled(10, 0)), server)).toBe(40);
    expect(waitFor(({ near }) => near.carrier.sendControl(filled(10, 0)), server)).toBe(23);
    expect(waitFor(({ far }) => far.carrier.sendDatagram(filled(10, 0)), client)).toBe(23);
  });

  test("are not acknowledged later than their receiver has said", () => {
    const stated = {};
    const tls = (side) => (parameters) => {
      stated[side] = decodeParameters(parameters, side === "server").maxAckDelay;
      return plainTls(side)(parameters);
    };
    new World({ tls: tls("server") }).connect({ tls: tls("client") });
    expect(stated).toEqual({ client: 25, server: 42 });
  });

  test("may be sent on the news of a loss, even one for want of room to track it", () => {
    const world = new World();
    const { near, far } = world.connect();
    let lost = 0;
    far.carrier.listener.onDatagramLost = () => lost++ === 0 && far.carrier.sendDatagram(filled(1000, 0xff));
    for (let index = 0; index < 4100; index++) far.carrier.sendDatagram(filled(1000, 0), index);
    expect([lost > 0, far.cause]).toEqual([true, undefined]);
    world.run(1);
    expect(near.datagrams.filter(([first]) => first === 0xff)).toHaveLength(1);
  });

  test("a peer that acknowledges what it never got is found out", () => {
    const world = new World();
    const { client, far } = world.connect();
    stream(world, far, 1100, 0);
    client.forge(encode(FrameType.Ack, 1100, 0, 0, 1100));
    expect(far.cause).toContain("never sent");
  });

  test("the packet numbers that are skipped follow no pattern, from the first on", () => {
    const firsts = [];
    const all = [];
    for (let seed = 0; seed < 8; seed++) {
      const world = new World({ seed, link: { delayMs: 1 } });
      const { far } = world.connect();
      for (let burst = 0; burst < 40; burst++, world.run(0.03))
        for (let count = 0; count < 100; count++) far.carrier.sendDatagram(filled(1, 0));
      // With no real cipher, the last byte of the number is in the clear.
      const lowBytes = world.sent.flatMap(({ bytes }) =>
        isLong(bytes) ? [] : bytes[1 + ID_SIZE + (bytes[0] & 3)],
      );
      const skipped = lowBytes.flatMap((low, at) =>
        ((low - lowBytes[at - 1]) & 0xff) === 2 && at > 4 ? low - 1 : [],
      );
      firsts.push(skipped[0]);
      all.push(...skipped);
    }
    expect(new Set(firsts).size).toBeGreaterThan(5);
    expect(new Set(all.map((low) => low & 7)).size).toBe(8);
  });
});

describe("the stream", () => {
  test("carries far more than its windows, whole and in order, over a bad link", () => {
    for (const seed of [1, 2, 3]) {
      const world = new World({ seed, link: { delayMs: 10 } });
      const { near, far } = world.connect();
      for (const link of [world.network.forward, world.network.back]) {
        link.configure({ loss: 0.1, reorder: 0.1, duplicate: 0.05 });
      }
      const messages = Array.from({ length: 60 }, (_, index) => filled((index * 2731) % 16_000, index));
      for (const { carrier } of [near, far]) for (const message of messages) carrier.sendControl(message);
      world.run(25);
      for (const { control } of [near, far])
        expect(Buffer.concat(control).equals(Buffer.concat(messages))).toBe(true);
    }
  });

  test.each([
    ["halves its window for a loss that a probe repaired", 0.05, 6000],
    ["falls to two packets after a long silence", 1.5, 2400],
  ])("%s", (_, outage, flight) => {
    const world = new World();
    const { near, far } = world.connect();
    world.network.forward.configure({ loss: 1 });
    far.carrier.sendControl(filled(10, 1));
    world.run(outage);
    world.network.forward.configure({ loss: 0 });
    world.run(4);
    expect(near.control).toHaveLength(1);
    const before = world.sent.length;
    far.carrier.sendControl(filled(15_000, 1));
    world.run(0.099);
    expect(total(world.sent.slice(before))).toBe(flight);
  });

  test("has at most 12,000 bytes in flight, and ends when the peer does not read", async () => {
    const world = new World();
    const { far } = world.connect();
    const before = world.sent.length;
    for (let count = 0; count < 4; count++) far.carrier.sendControl(filled(15_000, 1));
    world.run(0.099);
    expect(total(world.sent.slice(before))).toBe(12_000);
    for (let count = 0; count < 150; count++) far.carrier.sendControl(filled(15_000, 1));
    await Promise.resolve();
    expect(far.cause).toContain("does not read");
  });
});

describe("keys", () => {
  test("are updated before their limit, at either end, with nothing lost", () => {
    const world = new World({ aeadLimits: { confidentiality: 200, integrity: 10 } });
    const { near, far } = world.connect();
    const before = world.sent.length;
    stream(world, far, 600);
    stream(world, near, 600);
    world.run(1);
    expect([near.datagrams.length, far.datagrams.length]).toEqual([600, 600]);
    const phases = world.sent.slice(before).map(({ bytes }) => bytes[0] & KEY_PHASE);
    expect(phases.filter((phase, index) => index > 0 && phase !== phases[index - 1]).length).toBeGreaterThan(
      9,
    );
  });

  test("that cannot be updated protect no packet past their limit", () => {
    const world = new World({ aeadLimits: { confidentiality: 200, integrity: 10 } });
    const { far } = world.connect();
    world.network.forward.configure({ loss: 1 });
    stream(world, far, 1000, 0.001);
    expect(far.cause).toContain("could not be updated");
    expect(world.sent.filter(({ bytes }) => bytes[0] < 0x80 && bytes[0] & KEY_PHASE)).toHaveLength(200);
  });

  test("are given up after too many forgeries", () => {
    const world = new World({ aeadLimits: { confidentiality: 1e6, integrity: 10 } });
    const { client, far } = world.connect();
    const forge = () =>
      world.listener.receive(
        client.sent.at(-1).map((byte, at) => (at > 12 ? ~byte : byte)),
        client.address,
      );
    for (let count = 0; count < 10; count++) forge();
    expect(far.cause).toBeUndefined();
    forge();
    expect(far.cause).toContain("forged");
  });
});

describe("a client that moves", () => {
  test.each([
    ["port", { address: "192.0.2.2", port: 777 }, 0],
    ["address", { address: "198.51.100.7", port: 777 }, 1],
  ])("to another %s keeps its session", (_, address, pathChanges) => {
    const world = new World();
    const { client, near, far } = world.connect();
    client.address = address;
    near.carrier.sendDatagram(filled(20, 0));
    far.carrier.sendControl(filled(5000, 1));
    world.run(0.16);
    stream(world, far, 20, 0.5);
    expect([near.datagrams.length, near.control.length, far.pathChanges]).toEqual([20, 1, pathChanges]);
    expect(far.cause).toBeUndefined();
  });

  test.each([true, false])(
    "in a forged packet brings its victim little, and is undone (client hears: %s)",
    (hears) => {
      const world = new World();
      const { client, near, far } = world.connect();
      const victim = { address: "203.0.113.5", port: 53 };
      client.filter = (datagram) => {
        client.filter = (next) => (hears ? next : undefined);
        world.listener.receive(datagram.slice(), victim);
        return undefined;
      };
      near.carrier.sendDatagram(filled(100, 0));
      const size = client.sent.at(-1).length;
      stream(world, far, 60, 0.1);
      client.filter = (datagram) => datagram;
      stream(world, far, 30, 0.1);
      expect(total(world.sent.filter(({ to }) => to === victim))).toBeLessThanOrEqual(3 * size);
      expect([indexes(near).at(-1), far.pathChanges, far.cause]).toEqual([29, 0, undefined]);
    },
  );
});

describe("path challenges", () => {
  const TWO = encode(FrameType.PathChallenge, filled(8, 1), FrameType.PathChallenge, filled(8, 2));
  const padded = (sent) => sent.filter(({ bytes }) => bytes.length === 1200);

  /** What the server sends for 50 packets of challenges each 10 ms, for a second. */
  function answers(link) {
    const world = new World({ link: { delayMs: 1 } });
    const { client } = world.connect();
    world.network.forward.configure(link);
    const before = world.sent.length;
    // The forged numbers are unknown to the client, which would take their acknowledgement for a fault.
    const { transport } = client;
    transport.receive = () => {};
    for (let step = 0; step < 100; step++, world.run(0.01)) {
      for (let count = 0; count < 50; count++) client.forge(TWO);
      if (!link.loss) acknowledgeLast(world, client);
    }
    return world.sent.slice(before);
  }

  function acknowledgeLast(world, client) {
    const numbers = world.sent.slice(-12).filter(({ bytes }) => !isLong(bytes));
    for (const { bytes } of numbers)
      client.forge(encode(FrameType.Ack, bytes[1 + ID_SIZE + (bytes[0] & 3)], 0, 0, 0));
  }

  test("are answered four times in 100 ms at most, however near the peer", () => {
    expect(padded(answers({ loss: 0 }))).toHaveLength(40);
  });

  test("draw one window of padding from a peer that acknowledges nothing, and then short answers", () => {
    const sent = answers({ loss: 1 });
    expect(total(padded(sent))).toBeLessThanOrEqual(12_000);
    expect(total(sent)).toBeLessThan(20_000);
    expect(sent.some(({ bytes }) => bytes.length < 50 && Buffer.from(bytes).includes(filled(8, 2)))).toBe(
      true,
    );
  });
});

describe("the end", () => {
  test("comes after 30 s of silence, with nothing kept", () => {
    const world = new World();
    const { client, far } = world.connect();
    client.filter = () => undefined;
    world.run(29);
    expect(far.cause).toBeUndefined();
    world.run(4);
    expect([far.cause, world.listener.connections]).toEqual(["the connection timed out", 0]);
  });

  test("is remembered for a second, however short the round trip seems", () => {
    const world = new World({ link: { delayMs: 1 } });
    world.connect().client.forge(encode(FrameType.TransportClose, 0, 0, 0));
    world.run(0.99);
    expect(world.listener.connections).toBe(1);
    world.run(0.02);
    expect(world.listener.connections).toBe(0);
  });

  test("does not let a handler's fault out of the listener", () => {
    const fault = new Error("in the handler");
    const onClose = () => {
      throw fault;
    };
    const world = new World({ route: () => (carrier) => carrier.listen({ onClose }) });
    world.connect().client.forge(encode(0x21));
    expect(world.faults).toEqual([fault]);
  });

  test("is repeated, ever more rarely, to a peer that missed it", () => {
    const world = new World();
    const { client } = world.connect();
    client.forge(encode(0x21));
    const before = world.sent.length;
    for (let count = 0; count < 100; count++) client.forge(filled(40, 1));
    expect(world.sent.length - before).toBe(7);
  });

  test("is a stateless reset where the server has lost its memory", () => {
    const world = new World();
    const { client, near } = world.connect();
    world.listener = world.listen();
    near.carrier.sendDatagram(filled(5, 0));
    const size = client.sent.at(-1).length;
    world.run(0.11);
    expect(near.cause).toBe("the peer has forgotten the connection");
    expect(world.sent.at(-1).bytes.length).toBeLessThan(size);
  });
});

const id = (sequence) =>
  encode(FrameType.NewConnectionId, sequence, 0, 8, filled(8, sequence), filled(16, sequence));
const scatteredIds = Array.from({ length: 130 }, (_, index) =>
  encode(FrameType.NewConnectionId, 2 * index + 2, 2 * index + 2, 8, filled(8, index), filled(16, index)),
);
const STREAM = FrameType.Stream + 6;
const gaps = Array.from({ length: 130 }, (_, index) => encode(STREAM, 4, 1 + 2 * index, 1, 0));

test.each([
  ["no frames", 0xa, encode()],
  ["an unknown frame", 0x7, encode(0x21)],
  ["a type in two bytes", 0x7, Uint8Array.of(0x40, 1)],
  ["a frame cut short", 0x7, encode(STREAM, 4, 0, 50, 1)],
  ["an ACK below zero", 0x7, encode(FrameType.Ack, 1, 0, 0, 2)],
  ["an ACK of the future", 0xa, encode(FrameType.Ack, 5000, 0, 0, 0)],
  ["data past a stream's window", 0x3, encode(STREAM, 4, 65_536, 1, 0)],
  ["data past the connection's window", 0x3, encode(STREAM, 4, 40_000, 1, 0, STREAM, 8, 40_000, 1, 0)],
  ["too many gaps", 0xa, encode(...gaps)],
  ["too many streams", 0x4, encode(STREAM, 400, 0, 0)],
  ["data on the server's own stream", 0x5, encode(STREAM, 3, 0, 1, 0)],
  ["data on a stream that the server has not opened", 0x5, encode(STREAM, 5, 0, 1, 0)],
  ["STOP_SENDING on its own stream", 0x5, encode(FrameType.StopSending, 2, 0)],
  ["a final size that shrinks", 0x6, encode(STREAM, 4, 9, 1, 0, FrameType.ResetStream, 4, 0, 3)],
  ["too many connection IDs", 0x9, encode(...[1, 2, 3, 4].map(id))],
  ["too many gaps in connection IDs", 0x9, encode(...scatteredIds)],
  ["an unknown connection ID retired", 0xa, encode(FrameType.RetireConnectionId, 9)],
  ["HANDSHAKE_DONE", 0xa, encode(FrameType.HandshakeDone)],
  ["NEW_TOKEN", 0xa, encode(FrameType.NewToken, 1, 0)],
  ["a TLS KeyUpdate", 0x10a, encode(FrameType.Crypto, 0, 5, 24, 0, 0, 1, 0)],
  ["handshake data far ahead", 0xd, encode(FrameType.Crypto, 9000, 1, 0)],
])("%s closes that connection alone, with the RFC's code", (_, code, frames) => {
  const world = new World();
  const bystander = world.connect();
  const { client } = world.connect();
  client.forge(frames);
  bystander.far.carrier.sendDatagram(filled(5, 0));
  world.run(0.1);
  expect(client.cause).toContain(`(0x${code.toString(16)}:`);
  expect(bystander.near.datagrams).toHaveLength(1);
});

test("a packet is taken once, and not with reserved bits set", () => {
  const world = new World();
  const { client, far } = world.connect();
  for (const number of [900, 900]) client.forge(encode(FrameType.Datagram, 0, 7), { number });
  expect(far.datagrams).toEqual([Uint8Array.of(7)]);
  client.forge(encode(FrameType.Ping), { first: 0x4b });
  expect(far.cause).toContain("reserved bits");
});
