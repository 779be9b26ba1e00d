import { Network } from "@weir/sim";
import { expect, test } from "vitest";
import { EncoderDemand } from "./encoder-demand.ts";

test("a small rise waits its turn, and is then told without being asked for again", () => {
  const { scheduler, time } = new Network({ link: {} });
  const told = [];
  let wanted = 500_000;
  const demand = new EncoderDemand({ viewers: 1, demands: () => [[0, wanted, 1]] }, { scheduler });
  demand.begin([{ bitrate: 1e6, minBitrate: 1e5 }], { setBitrate: (_, bitrate) => told.push(bitrate) });
  time.run(0.05);
  wanted = 600_000;
  demand.onChange();
  time.run(0.1);
  expect(told).toEqual([500_000]);
  time.run(0.1);
  expect(told).toEqual([500_000, 600_000]);
});
