import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { ffmpeg } from "../testing/ffmpeg.ts";
import { decodeQuarters, decodeSound, Recorder, record, until } from "../testing/recorder.ts";
import { fileSource } from "./file-source.ts";

// Files play as fast as the encoder takes them, and no faster, so that no picture is skipped.
let recorder = new Recorder();
vi.mock("../encode/pacer.ts", () => ({
  Pacer: class {
    #signal: AbortSignal;
    constructor(signal: AbortSignal) {
      this.#signal = signal;
    }
    async until(due: number) {
      const behind = (frames = recorder.audio) => (frames.at(-1)?.timestamp ?? 0) < due - 90_000;
      const { video = [], audio } = recorder.catalogs[0] ?? {};
      while (!this.#signal.aborted && ((video.length && behind(recorder.video)) || (audio && behind()))) {
        await new Promise((resolve) => setTimeout(resolve, 1));
      }
      this.#signal.throwIfAborted();
    }
  },
}));

const folder = mkdtempSync(join(tmpdir(), "weir-files-"));
const at = (name: string) => join(folder, name);

/** One second. The top left quarter is always white; at 0.4 s the bottom right lights up and a tone starts. */
const QUARTER = "w=iw/2:h=ih/2:c=white:t=fill";
const SCENE = `color=black:s=160x90:r=25:d=1,drawbox=${QUARTER},drawbox=x=iw/2:y=ih/2:${QUARTER}:enable='gte(t,0.399)'`;
const TONE = "aevalsrc='0.8*sin(2765*t)*gte(t,0.4)':s=44100:d=1";

const FILES = [
  { name: "b-frames.mp4", flags: "-bf 3 -b_strategy 0 -movflags faststart" },
  { name: "-é à, 100%.mov", flags: "-ac 2 -ar 48000" },
  { name: "vp9.webm", flags: "-deadline realtime" },
  { name: "ten-bit-5.1.mkv", flags: "-pix_fmt yuv420p10le -ac 6 -c:a aac" },
  { name: "odd-444.mkv", flags: "-vf format=yuv444p,scale=161:91,setsar=1 -c:a flac", size: [162, 92] },
  { name: "anamorphic.ts", flags: "-vf scale=80:90 -c:v libx264 -c:a aac" },
  { name: "variable-rate.mp4", flags: "-vf select='lt(n,3)+between(n,10,11)+eq(n,24)' -vsync vfr -bf 0" },
  { name: "full-range.mp4", flags: "-pix_fmt yuvj420p" },
  { name: "rgb.mp4", flags: "-c:v libx264rgb", ffmpegOnly: true },
  { name: "sixty.mp4", flags: "-r 60" },
  { name: "picture-only.mp4", flags: "-an", sound: false },
  { name: "sound-only.wav", flags: "-vn", picture: false },
  {
    name: "cover-art.mp3",
    flags: "-map 1 -map 0 -vf select=eq(n\\,0) -disposition:v attached_pic",
    picture: false,
  },
  { name: "mpeg2.ts", flags: "", ffmpegOnly: true },
  { name: "vorbis.webm", flags: "-c:v libvpx -c:a libvorbis", ffmpegOnly: true },
];
/** Counter-clockwise degrees in the container, and the quarter where the white one should then be. */
const ROTATIONS = [
  [90, 2],
  [180, 3],
  [270, 1],
] as const;

beforeAll(async () => {
  const outputs = FILES.flatMap(({ name, flags }) => [...flags.split(" ").filter(Boolean), at(name)]);
  await ffmpeg(`-f lavfi -i ${SCENE} -f lavfi -i ${TONE}`, ...outputs);
  await ffmpeg("-f lavfi -i color=s=3840x2160:d=0.04 -preset ultrafast", at("huge.mp4"));
  const mp4 = readFileSync(at("b-frames.mp4"));
  for (const [degrees] of ROTATIONS) {
    // ffmpeg's flag for this differs between versions, so the track's matrix is written directly.
    const [sin, cos] = [Math.sin, Math.cos].map(
      (f) => 0x10000 * Math.round(f((degrees * Math.PI) / 180)),
    ) as [number, number];
    for (const [index, value] of [cos, -sin, 0, sin, cos].entries())
      mp4.writeInt32BE(value, mp4.indexOf("tkhd") + 44 + 4 * index);
    writeFileSync(at(`${degrees}.mp4`), mp4);
  }
});
afterEach(() => void vi.unstubAllEnvs());
afterAll(() => rmSync(folder, { recursive: true }));

async function play(name: string, options = {}) {
  const source = await fileSource(at(name), options);
  recorder = new Recorder();
  return record(source, [0], recorder);
}

/** The seconds at which the light and the tone come on. */
async function onsets({ video, audio }: Recorder) {
  const rises = (frames: typeof video, on: boolean[]) =>
    frames.filter((_, index) => on[index] && on[index - 1] === false).map((frame) => frame.timestamp / 1e6);
  const [pictures, sounds] = [[...video], [...audio]];
  const lit = (await decodeQuarters(pictures)).map((quarters) => (quarters[3] ?? 0) > 128);
  const loud = (await decodeSound(sounds)).map((samples) =>
    samples.subarray(0, 480).some((sample) => sample > 0.08),
  );
  return { light: rises(pictures, lit), tone: rises(sounds, loud) };
}

describe.each(["ffmpeg", "the built-in decoder"])("through %s", (decoder) => {
  const choose = () => decoder !== "ffmpeg" && vi.stubEnv("PATH", folder);
  const playable = FILES.filter((file) => decoder === "ffmpeg" || !file.ffmpegOnly);

  test.each(playable)("$name plays to its end, in shape and in sync", async (file) => {
    const { name, size = [160, 90], picture = true, sound = true } = file;
    choose();
    const played = await play(name);
    await until(() => played.ended);
    expect(played.ended).toEqual({});
    expect(played.catalogs.map(({ video }) => video.map(({ width, height }) => [width, height]))).toEqual([
      picture ? [size] : [],
    ]);
    expect(Math.max(...[...played.video, ...played.audio].map((frame) => frame.timestamp))).toBeGreaterThan(
      850_000,
    );
    const { light, tone } = await onsets(played);
    expect([light.length, tone.length]).toEqual([Number(picture), Number(sound)]);
    for (const onset of [...light, ...tone]) expect(Math.abs(onset - 0.4)).toBeLessThan(0.07);
    if (picture && sound) expect(Math.abs((light[0] ?? 0) - (tone[0] ?? 0))).toBeLessThan(0.04);
  });

  test.each(ROTATIONS)("a picture rotated by %i° is upright", async (degrees, white) => {
    choose();
    const played = await play(`${degrees}.mp4`);
    await until(() => played.video.length > 0);
    expect(played.catalogs[0]?.video[0]?.width).toBe(degrees === 180 ? 160 : 90);
    const [quarters = []] = await decodeQuarters(played.video.slice(0, 1));
    expect(quarters.map((level) => level > 128)).toEqual([0, 1, 2, 3].map((quarter) => quarter === white));
  });

  test("full-range black and white become the limited range that browsers assume", async () => {
    choose();
    const played = await play("full-range.mp4");
    await until(() => played.video.length > 0);
    const [[white = 0, black = 0] = []] = await decodeQuarters(played.video.slice(0, 1));
    expect(Math.abs(white - 235) + Math.abs(black - 16)).toBeLessThan(6);
  });

  test("a huge picture is scaled down", async () => {
    choose();
    const played = await play("huge.mp4", { maxHeight: 360, loop: true });
    await until(() => played.video.length > 0);
    expect(played.catalogs[0]?.video.map(({ height }) => height)).toEqual([180, 270, 360]);
  });

  test("a loop has no seam, and stays in sync", async () => {
    choose();
    const played = await play("b-frames.mp4", { loop: true });
    await until(() => played.video.length > 70);
    const steps = (frames = played.video) =>
      new Set(frames.slice(1).map((frame, i) => frame.timestamp - (frames[i]?.timestamp ?? 0)));
    expect([steps(played.video), steps(played.audio)]).toEqual([new Set([40_000]), new Set([20_000])]);
    const { light, tone } = await onsets(played);
    expect(light.slice(0, 3)).toEqual([0.4, 1.4, 2.4]);
    expect(tone.slice(0, 3)).toEqual([0.3935, 1.3935, 2.3935]);
  });

  const half = (name: string) => readFileSync(at(name)).subarray(0, readFileSync(at(name)).length * 0.6);
  test.each([
    ["cut.mp4", () => half("b-frames.mp4"), /truncated/],
    ["cut.mov", () => half("-é à, 100%.mov"), /truncated/],
    ["cut.webm", () => half("vp9.webm"), /truncated/],
    ["cut.wav", () => half("sound-only.wav"), /truncated/],
    ["empty.mp4", () => "", /it is empty/],
    ["letter.mkv", () => "Dear reader,\n".repeat(200), /not video or sound/],
    ["letter.txt", () => "Dear reader,\n".repeat(200), /video or sound/],
    ["list.mp4", () => "ffconcat version 1.0\nfile sixty.mp4\n", /video or sound/],
    [
      "list.m3u8",
      () => "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nanamorphic.ts\n#EXT-X-ENDLIST\n",
      /video or sound/,
    ],
  ])("%s is refused in one line that names the cause", async (name, content, cause) => {
    writeFileSync(at(name), content());
    choose();
    const { message } = await fileSource(at(name)).then(
      () => new Error("it opened"),
      (error) => error,
    );
    expect(message).toMatch(cause);
    expect(message).toMatch(new RegExp(`^cannot play ".*${name}": [^\n]+$`));
  });
});

test.each(FILES.filter((file) => file.ffmpegOnly))(
  "without ffmpeg, $name is said to need it",
  async ({ name }) => {
    vi.stubEnv("PATH", folder);
    await expect(fileSource(at(name))).rejects.toThrow(/ffmpeg is not installed/);
  },
);

test("a missing file and a directory are told apart", async () => {
  await expect(fileSource(at("absent.mp4"))).rejects.toThrow(/no such file/);
  await expect(fileSource(folder)).rejects.toThrow(/is a directory/);
});
