import { expect, onTestFinished, test, vi } from "vitest";
import { bounded } from "./log.ts";
import { recordingLog } from "./testing/fakes.ts";

test("a flood of one message is thinned, counted and cut short, and others still get through", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const inner = recordingLog();
  const log = bounded(inner);
  for (let count = 0; count < 1000; count++) log.info({ cause: "x".repeat(15_000) }, "refused");
  log.error({}, "another");
  vi.advanceTimersByTime(1000);
  log.info({}, "refused");
  expect(inner.lines.slice(200)).toEqual(["another {}", 'refused {"skipped":800}']);
  expect(inner.lines[0].length).toBeLessThan(350);
});

test("a logger that throws harms nobody", () => {
  const warn = vi.fn(() => {
    throw new Error("disk full");
  });
  expect(() => bounded({ warn }).warn({}, "anything")).not.toThrow();
  expect(warn).toHaveBeenCalledOnce();
});
