import { expect, test } from "vitest";
import { EgressBudget } from "./egress-budget.ts";

test("a crowd is granted, lowered, then refused, and the budget returns when it goes unused", () => {
  const budget = new EgressBudget(1000);
  expect([0, 1, 2, 3].map((now) => budget.approve(400, now))).toEqual([400, 400, 200, 0]);
  expect(budget.approve(400, 600_000)).toBe(0);
  expect(budget.approve(400, 1_200_000)).toBe(400);
});

test("what is being sent is not granted again", () => {
  const budget = new EgressBudget(1000);
  for (let now = 0; now <= 2_000_000; now += 100_000) budget.onSent(90, now);
  expect(budget.approve(400, 2_000_000)).toBeCloseTo(100);
});
