import type { Frame } from "@weir/media";
import * as fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Demand } from "../broadcasts/demand.ts";
import { FakeNetwork } from "../testing/fakes.ts";
import { LEASE_MS, MAX_BUS_MESSAGE } from "./bus.ts";
import { Directory, type Listing } from "./directory.ts";
import { parseNatsUrls } from "./nats-bus.ts";
import { RelayIn } from "./relay-in.ts";
import { RelayOut } from "./relay-out.ts";

const listing: Listing = { name: "live", id: "one", since: 1, state: "live" };
const catalog = { video: [{ codec: "vp8", width: 2, height: 2, bitrate: 1000 }] };

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function pair() {
  const network = new FakeNetwork();
  const demand = new Demand();
  const requestKeyframe = vi.fn();
  demand.setEncoder({ requestKeyframe }, catalog);
  const out = new RelayOut(network.join(), listing, demand);
  out.setCatalog(catalog);
  const frames: Frame[] = [];
  const sink = { setCatalog: vi.fn(), pushVideo: (frame: Frame) => frames.push(frame), pushAudio: vi.fn() };
  const pull = () => {
    const relay = new RelayIn({ bus: network.join(), listing, sink, maxFrameSize: 2e6, viewers: () => 3 });
    relay.setWatched([0]);
    network.flush();
    return relay;
  };
  const push = (timestamp: number, key: boolean, size = 10) => {
    out.pushVideo({ timestamp, key, data: Buffer.alloc(size, timestamp) });
    network.flush();
  };
  return { network, out, frames, sink, requestKeyframe, pull, push };
}

test("frames are on the bus only while a node wants them", () => {
  const { network, out, frames, sink, pull, push } = pair();
  push(0, true);
  expect(network.subjects).toEqual([]);
  pull();
  push(1, true);
  expect(sink.setCatalog).toHaveBeenCalledExactlyOnceWith(catalog);
  expect([frames.length, out.viewers]).toEqual([1, 3]);

  network.lose = (subject) => subject.startsWith("wants");
  vi.advanceTimersByTime(2 * LEASE_MS);
  push(2, false);
  expect([frames.length, out.viewers]).toEqual([1, 0]);
});

test("whatever the bus loses, every frame passed on is whole and decodable", async () => {
  const size = fc.constantFrom(10, MAX_BUS_MESSAGE, 2 * MAX_BUS_MESSAGE);
  const plan = fc.array(fc.record({ key: fc.boolean(), size }), { maxLength: 12 });
  await fc.assert(
    fc.property(plan, fc.array(fc.nat(25), { maxLength: 4 }), (sent, losses) => {
      const { network, frames, pull, push } = pair();
      pull();
      let count = 0;
      network.lose = (subject) => subject.startsWith("frames") && losses.includes(count++);
      for (const [index, { key, size }] of sent.entries()) push(index, key, size);
      for (const [at, { timestamp, key, data }] of frames.entries()) {
        expect(Buffer.alloc(sent[timestamp]?.size ?? 0, timestamp).equals(data)).toBe(true);
        expect(key || frames[at - 1]?.timestamp === timestamp - 1).toBe(true);
      }
      if (losses.length === 0 && sent[0]?.key) expect(frames).toHaveLength(sent.length);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("a gap costs one keyframe request, and a garbled message only a log line", () => {
  const { network, requestKeyframe, pull, push } = pair();
  pull();
  push(0, true);
  network.lose = () => true;
  push(1, false);
  network.lose = () => false;
  for (const index of [2, 3, 4]) push(index, false);
  expect(requestKeyframe).toHaveBeenCalledExactlyOnceWith(0);

  for (const subject of ["frames.live.one", "wants.live.one"])
    network.join().publish(subject, Buffer.from("?"));
  network.flush();
  expect(network.log.lines).toHaveLength(2);
});

test("a new node learns the listings, keeps the older of two rivals, and lets a dead node's lapse", () => {
  const network = new FakeNetwork();
  const node = (...own: Listing[]) =>
    new Directory(network.join(), { listings: () => own, onListing: () => {} });
  const [older] = [node(listing), node({ ...listing, id: "two", since: 2 })];
  const observer = node();
  network.flush();
  expect(observer.find("live")?.id).toBe("one");

  older.close();
  for (let elapsed = 0; elapsed < 2 * LEASE_MS; elapsed += 100) {
    vi.advanceTimersByTime(100);
    network.flush();
  }
  expect(observer.find("live")?.id).toBe("two");
});

test("credentials are taken out of NATS URLs, and a bad one is not quoted", () => {
  expect(parseNatsUrls("tls://me:p%40ss@a:1, b")).toEqual({
    servers: ["a:1", "b:4222"],
    tls: {},
    user: "me",
    pass: "p@ss",
  });
  expect(parseNatsUrls("nats://t0k3n@[::1]")).toEqual({ servers: ["[::1]:4222"], token: "t0k3n" });
  expect(parseNatsUrls("nats://me:100%@a").pass).toBe("100%");
  for (const url of ["http://me:hunter2@a", "nats://hunter2#x@a", "nats://hunter2?x@a"])
    expect(() => parseNatsUrls(url)).toThrow(/^(?!.*hunter2).*must look like/);
});
