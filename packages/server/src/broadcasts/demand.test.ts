import { expect, onTestFinished, test, vi } from "vitest";
import { Demand } from "./demand.ts";

function setUp() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const encoder = { requestKeyframe: vi.fn(), setBitrate: vi.fn(), setWatched: vi.fn() };
  const rendition = { codec: "vp8", width: 2, height: 2, bitrate: 1000, minBitrate: 100 };
  const demand = new Demand();
  demand.setEncoder(encoder, { video: [rendition, rendition] });
  return { encoder, demand };
}

test("the encoder makes what any node watches, at the rate of the slowest node", () => {
  const { encoder, demand } = setUp();
  demand.setWatched([0]);
  demand.setBitrate(0, 800);
  demand.setRemote("other", { watched: [0, 1, 7], bitrates: new Map([[0, 500]]) });
  expect(encoder.setWatched).toHaveBeenLastCalledWith([0, 1]);
  expect(encoder.setBitrate).toHaveBeenCalledWith(0, 500);

  demand.setRemote("other", undefined);
  expect(encoder.setWatched).toHaveBeenLastCalledWith([0]);
  expect(encoder.setBitrate).toHaveBeenLastCalledWith(0, 800);
});

test("many nodes' requests cost one keyframe an interval, and none is left unanswered", () => {
  const { encoder, demand } = setUp();
  for (let node = 0; node < 10; node++) demand.requestRemoteKeyframe(0);
  demand.onKeyframe(0);
  vi.advanceTimersByTime(5000);
  expect(encoder.requestKeyframe).toHaveBeenCalledTimes(1);

  demand.requestRemoteKeyframe(0);
  demand.onKeyframe(0);
  demand.requestRemoteKeyframe(0);
  expect(encoder.requestKeyframe).toHaveBeenCalledTimes(2);
  vi.advanceTimersByTime(5000);
  expect(encoder.requestKeyframe).toHaveBeenCalledTimes(3);
});
