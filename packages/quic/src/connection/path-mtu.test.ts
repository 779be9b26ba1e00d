import { plainTls } from "@weir/sim";
import { expect, test } from "vitest";
import { World } from "../testing/world.ts";
import { decodeParameters, encodeParameters } from "../wire/parameters.ts";

/** A session on a path that loses what is over `path.most` bytes. */
function connect(most, options, dial) {
  const world = new World({ dontFragment: true, ...options });
  const { client, near, far } = world.connect(dial);
  const path = { most };
  const receive = client.transport.receive.bind(client.transport);
  client.transport.receive = (bytes, from) => bytes.length <= path.most && receive(bytes, from);
  /** A small datagram and a full one, a hundred times a second. Gives the largest that arrived in the last second. */
  function send(seconds, size = () => far.carrier.maxDatagramSize) {
    for (let index = 0; index < 100 * seconds; index++) {
      if (index === 100 * (seconds - 1)) near.datagrams.length = 0;
      for (const length of [50, size()]) far.carrier.sendDatagram(new Uint8Array(length));
      world.run(0.01);
    }
    return Math.max(...near.datagrams.map(({ length }) => length));
  }
  const sentOver = (size) => world.sent.filter(({ bytes }) => bytes.length > size).length;
  return { world, client, far, path, send, sentOver };
}

/** The longest header and tag, the frame's type and the session's number. */
const OVERHEAD = 43;

test.each([
  [1472, 1452, 0],
  [1451, 1352, 3],
  [1352, 1352, 3],
  [1351, 1200, 6],
])("a path that carries %i bytes is sent %i, for %i lost probes", (most, found, lost) => {
  const { send, sentOver } = connect(most);
  expect(send(10)).toBe(found - OVERHEAD);
  expect(sentOver(most)).toBe(lost);
});

test("nothing larger is tried for small datagrams, where the socket may fragment, or beyond the peer's limit", () => {
  const small = connect(1500);
  small.send(5, () => 300);
  expect(small.sentOver(1200)).toBe(0);
  const fragmenting = connect(1500, { dontFragment: false });
  fragmenting.send(5);
  expect(fragmenting.sentOver(1200)).toBe(0);
  const tls = (own) =>
    plainTls("client")(encodeParameters({ ...decodeParameters(own, false), maxUdpPayloadSize: 1300 }));
  const limited = connect(1500, {}, { tls });
  expect(limited.send(5)).toBe(1300 - OVERHEAD);
  expect(limited.sentOver(1300)).toBe(0);
});

test("a path that shrinks is followed down within a second, and up again after ten minutes", () => {
  const { world, far, path, send } = connect(1500);
  send(3);
  path.most = 1400;
  expect(send(1)).toBe(1200 - OVERHEAD);
  expect(send(6)).toBe(1352 - OVERHEAD);
  path.most = 1500;
  for (let elapsed = 0; elapsed < 600; elapsed += 10) {
    far.carrier.sendDatagram(new Uint8Array(1));
    world.run(10);
  }
  expect(send(2)).toBe(1452 - OVERHEAD);
});

test("loss in bursts and an outage are not taken for a smaller path", () => {
  const { far, send } = connect(1500, { link: { loss: 0.05, burstLength: 6, outages: [[10, 12]] } });
  send(4);
  const sizes = new Set();
  send(20, () => [...sizes.add(far.carrier.maxDatagramSize)].at(-1));
  expect([...sizes]).toEqual([1452 - OVERHEAD]);
});

test("spells of loss that each take a probe do not add up to a smaller path", () => {
  const { world, far, path, send } = connect(1500);
  send(3);
  for (let spell = 0; spell < 5; spell++) {
    path.most = 1200;
    for (const [count, length] of [
      [3, 1400],
      [15, 50],
    ]) {
      for (let index = 0; index < count; index++) {
        far.carrier.sendDatagram(new Uint8Array(length));
        world.run(0.01);
      }
    }
    path.most = 1500;
    send(1, () => 1400);
    expect(far.carrier.maxDatagramSize).toBe(1452 - OVERHEAD);
  }
});

test("the search starts again at a new address", () => {
  const { client, far, send, world } = connect(1500);
  send(3);
  client.address = { address: "192.0.2.99", port: 4000 };
  client.session.carrier.sendDatagram(new Uint8Array(1));
  world.run(1);
  expect(far.carrier.maxDatagramSize).toBe(1200 - OVERHEAD);
  expect(send(3)).toBe(1452 - OVERHEAD);
});
