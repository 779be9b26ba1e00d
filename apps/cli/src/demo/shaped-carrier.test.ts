import { Network } from "@weir/sim";
import { expect, test } from "vitest";
import { ShapedCarrier } from "./shaped-carrier.ts";

test("the round trip that it states includes its own delay, once the carrier knows one", () => {
  const inner = { rtt: 0 };
  const shaped = new ShapedCarrier(inner, new Network({}).scheduler, () => {});
  shaped.configure({ mbps: Infinity, delayMs: 150, loss: 0 });
  expect(shaped.rtt).toBe(0);
  inner.rtt = 2000;
  expect(shaped.rtt).toBe(302_000);
});
