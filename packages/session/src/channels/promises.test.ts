import * as fc from "fast-check";
import { expect, test } from "vitest";
import { LATEST, numbered, pair, RELIABLE, UNRELIABLE } from "./testing/pair.ts";

const percent = (most) => fc.integer({ min: 0, max: most }).map((value) => value / 100);
const link = fc.record({
  delayMs: fc.integer({ min: 0, max: 120 }),
  loss: percent(20),
  burstLength: fc.constantFrom(1, 3),
  reorder: percent(30),
  reorderMs: fc.constantFrom(5, 40, 300),
  duplicate: percent(20),
  outages: fc.constantFrom([], [[1.5, 2.5]]),
});
const path = fc.record({
  seed: fc.nat(),
  link,
  back: link,
  ccid: fc.constantFrom(2, 3, 4),
  fromClient: fc.boolean(),
});
const size = fc.oneof({ weight: 4, arbitrary: fc.nat(200) }, fc.integer({ min: 900, max: 5000 }));
const pause = fc.constantFrom(0, 0, 0.016, 0.05, 0.3);
const steps = (step) => fc.array(fc.record({ pause, size, ...step }), { maxLength: 80, size: "max" });
const runs = { numRuns: 40, seed: 6 };

function connect(options, limits = {}) {
  const { net, server, client } = pair({ ...options, limits });
  const [from, to] = options.fromClient ? [client, server] : [server, client];
  const settle = (done) => {
    net.time.runUntil(done, 600);
    // Copies and stragglers get their chance to do harm.
    net.time.run(2);
    expect(from.error ?? to.error).toBeUndefined();
  };
  return { net, from, to, settle };
}

test("reliable messages arrive in order, exactly once, and are confirmed", async () => {
  await fc.assert(
    fc.property(path, steps({}), (options, messages) => {
      const { net, from, to, settle } = connect(options);
      messages.forEach(({ pause, size }, serial) => {
        net.time.run(pause);
        from.flow.send(RELIABLE, numbered(serial, size));
        expect(from.confirmed).toBeLessThanOrEqual(to.arrivals.length);
      });
      settle(() => from.confirmed === messages.length);
      expect(to.arrivals.map(({ serial, size }) => [serial, size])).toEqual(
        messages.map(({ size }, serial) => [serial, Math.max(4, size)]),
      );
      expect(from.flow.buffered(RELIABLE)).toBe(0);
    }),
    runs,
  );
});

test("unreliable messages arrive whole or not at all, and never twice", async () => {
  let large = 0;
  await fc.assert(
    fc.property(path, steps({}), (options, messages) => {
      const { net, from, to, settle } = connect(options);
      messages.forEach(({ pause, size }, serial) => {
        net.time.run(pause);
        from.flow.send(UNRELIABLE, numbered(serial, size));
      });
      net.time.run(3);
      settle(() => true);
      expect(new Set(to.arrivals.map(({ serial }) => serial)).size).toBe(to.arrivals.length);
      for (const { serial, size } of to.arrivals) expect(size).toBe(Math.max(4, messages[serial].size));
      large += to.arrivals.filter(({ size }) => size > 1200).length;
    }),
    runs,
  );
  expect(large).toBeGreaterThan(100);
});

test("latest never goes back, and ends on the last value or deletion of each key", async () => {
  const writes = steps({
    key: fc.constantFrom(..."abcdef", "", "ключ"),
    deletes: fc.boolean(),
    priority: fc.constantFrom(0.1, 1, 9),
  });
  await fc.assert(
    fc.property(path, writes, (options, history) => {
      // Fewer keys than are in use, and little memory: neither may ever look exceeded to the receiver.
      const limits = { maxKeys: 3, maxClientKeys: 3, maxMessageBytes: 5000, maxBufferedBytes: 10_000 };
      const { net, from, to, settle } = connect(options, limits);
      const state = new Map();
      history.forEach(({ pause, size, key, deletes, priority }, serial) => {
        net.time.run(pause);
        const deleted = deletes || (state.size === 3 && !state.has(key));
        if (deleted) state.delete(key);
        else state.set(key, serial);
        from.set(key, deleted ? undefined : numbered(serial, size), priority);
      });
      net.time.run(1);
      settle(
        () =>
          to.state.size === state.size && [...state].every(([key, serial]) => to.state.get(key) === serial),
      );
      expect(to.state).toEqual(state);
      // What each key showed is a subsequence of what was done to it.
      const reached = new Map();
      for (const { key, serial } of to.on(LATEST)) {
        const last = reached.get(key) ?? -1;
        const next =
          serial ?? history.findIndex((write, index) => index > last && write.key === key && write.deletes);
        expect(next).toBeGreaterThan(last);
        expect(history[next].key).toBe(key);
        reached.set(key, next);
      }
    }),
    { ...runs, numRuns: 80 },
  );
});
