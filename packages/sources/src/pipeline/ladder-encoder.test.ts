import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Frame } from "@weir/media";
import { AV_LOG_QUIET } from "node-av/constants";
import { Log } from "node-av/lib";
import { expect, onTestFinished, test } from "vitest";
import { NAL, nalType, splitAnnexB } from "../h264.ts";
import { testSource } from "../inputs/test-picture.ts";
import { ffmpeg } from "../testing/ffmpeg.ts";
import { decodeAudio, decodeQuarters, record, until } from "../testing/sink.ts";
import { LadderEncoder } from "./ladder-encoder.ts";
import { Painter } from "./test-picture/painter.ts";
import { testPicture } from "./test-picture/play.ts";

Log.setLevel(AV_LOG_QUIET);

/** The test picture's encoder, stepped by hand. Each step waits for its frame, so lag would hang it. */
async function stepped(rendition: number, bitrate: number) {
  const painter = new Painter();
  let onFrame: (frame: Frame) => void;
  const encoder = new LadderEncoder((output) => output.type === "video" && onFrame(output.frame), {});
  onTestFinished(() => encoder.setWatched([]));
  encoder.setWatched([rendition]);
  encoder.setBitrate(rendition, bitrate);
  const next = () =>
    new Promise<Frame>((resolve) => {
      onFrame = resolve;
    });
  let index = 0;
  async function step(count: number) {
    const frames: Frame[] = [];
    while (frames.length < count) {
      const [time, frame] = [(index++ * 1000) / 30, next()];
      encoder.pushPicture(testPicture(painter, time * 1000, time));
      frames.push(await frame);
    }
    return frames;
  }
  return { encoder, step, next };
}

const bitrateOf = (frames: Frame[]) =>
  (frames.reduce((sum, { data }) => sum + data.length, 0) * 8 * 30) / frames.length;

test.each([
  [0, 130_000, 350_000],
  [1, 800_000, 250_000],
  [2, 600_000, 2_500_000],
])(
  "rendition %i makes the %i bit/s it is told, then %i, with no keyframe but a small first",
  async (rendition, first, second) => {
    const { encoder, step } = await stepped(rendition, first);
    for (const bitrate of [first, second]) {
      encoder.setBitrate(rendition, bitrate);
      const frames = await step(45);
      expect(Math.abs(bitrateOf(frames.slice(5)) / bitrate - 1)).toBeLessThan(0.1);
      expect(frames.filter((frame) => frame.key)).toEqual(bitrate === first ? [frames[0]] : []);
      expect(bitrateOf(frames.slice(0, 1))).toBeLessThan(5 * Math.max(first, bitrate));
    }
  },
);

test("a wobbling rate causes no keyframes, and a request is met by the next frame", async () => {
  const { encoder, step } = await stepped(0, 200_000);
  await step(1);
  for (let index = 0; index < 40; index++) {
    encoder.setBitrate(0, index % 2 ? 190_000 : 215_000);
    expect((await step(1))[0]?.key).toBe(false);
  }
  for (let request = 0; request < 2; request++) {
    encoder.requestKeyframe(0);
    const frames = await step(2);
    expect(frames.map((frame) => frame.key)).toEqual([true, false]);
    expect(
      splitAnnexB(frames[0]?.data as Uint8Array)
        .map(nalType)
        .slice(0, 3),
    ).toEqual([NAL.sps, NAL.pps, NAL.idr]);
    expect(await decodeQuarters(frames)).toHaveLength(2);
  }
});

test("a still picture is sent again for a keyframe", async () => {
  const { encoder, step, next } = await stepped(0, 200_000);
  const last = (await step(3))[2];
  encoder.requestKeyframe(0);
  const still = await next();
  expect([still.key, still.timestamp > last.timestamp]).toEqual([true, true]);
});

test("the stream tells decoders that nothing is reordered, and matches its codec string", async () => {
  const folder = mkdtempSync(join(tmpdir(), "weir-sps-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const frames = await (await stepped(2, 1e6)).step(8);
  writeFileSync(join(folder, "a.h264"), Buffer.concat(frames.map((frame) => frame.data)));
  const trace = await ffmpeg(
    "-v info -i",
    join(folder, "a.h264"),
    ..."-c copy -bsf:v trace_headers -f null -".split(" "),
  );
  const values = (field: string) => [
    ...new Set([...trace.matchAll(new RegExp(` ${field} .*= (\\d+)`, "g"))].map((match) => Number(match[1]))),
  ];
  expect(values("max_num_reorder_frames")).toEqual([0]);
  expect(values("max_dec_frame_buffering")).toEqual([1]);
  // H.264 Table 7-6: I and P.
  expect(values("slice_type")).toEqual([7, 5]);
  expect([values("profile_idc"), values("level_idc")]).toEqual([[0x64], [0x1f]]);
});

test("only what is watched is encoded, beside a tone in 20 ms packets", async () => {
  const source = testSource();
  const sink = record(source, []);
  await until(() => sink.audio.length >= 10);
  expect(sink.catalogs[0]?.video.at(-1)).toMatchObject({ codec: "avc1.64001f", width: 640, height: 360 });
  expect(sink.renditions.flat()).toEqual([]);

  source.setWatched?.([1]);
  await until(() => sink.renditions[1]?.[4]);
  const frames = [...(sink.renditions[1] ?? [])];
  expect(sink.renditions.flat()).toEqual(frames);
  expect(frames[0]?.key).toBe(true);
  expect(new Set((await decodeQuarters(frames)).map(String)).size).toBeGreaterThan(2);
  const packets = await decodeAudio(sink.audio.slice(0, 10));
  expect(packets.map((samples) => samples.length)).toEqual(Array(10).fill(960));
  expect(Math.max(...(packets[9] ?? []))).toBeGreaterThan(0.04);
});
