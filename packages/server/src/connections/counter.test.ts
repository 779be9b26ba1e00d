import { expect, test } from "vitest";
import { FakeNetwork } from "../testing/fakes.ts";
import { ConnectionCounter } from "./counter.ts";

const limits = { maxConnections: 3, maxConnectionsPerAddress: 1 };

test("an IPv6 /64 counts as one address, however it is written", () => {
  const counter = new ConnectionCounter(limits);
  counter.count("2001:db8::1", 1);
  expect(counter.refusal("2001:0DB8:0:0:ffff::2")?.message).toContain("your address");
  expect(counter.refusal("2001:db8:0:1::1")).toBeUndefined();
  counter.count("2001:db8::1", -1);
  expect(counter.refusal("2001:db8::2")).toBeUndefined();
});

test("workers count each other's connections, and forget those of one that restarted", () => {
  const network = new FakeNetwork();
  const start = (index: number, bus = network.join()) =>
    new ConnectionCounter(limits, { index, count: 2, directory: "", bus });
  const secondBus = network.join();
  const [first, second] = [start(0), start(1, secondBus)];
  first.count("192.0.2.1", 1);
  second.count("192.0.2.2", 1);
  second.count("192.0.2.3", 1);
  network.flush();
  expect(first.refusal("192.0.2.4")?.message).toContain("3 connections");

  void secondBus.close();
  const successor = start(1);
  network.flush();
  expect(first.refusal("192.0.2.2")).toBeUndefined();
  expect(successor.refusal("192.0.2.1")?.message).toContain("your address");
});
