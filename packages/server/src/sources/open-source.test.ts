import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { afterEach, describe, expect, test, vi } from "vitest";
import { openSource } from "./open-source.ts";
import { startCamera } from "./testing/camera.ts";
import { freePort, publish } from "./testing/ffmpeg.ts";
import { decodeQuarters, Recorder, record, until } from "./testing/recorder.ts";

afterEach(() => void vi.unstubAllEnvs());

async function moreFrames(sink: Recorder, count = 5) {
  const wanted = sink.video.length + count;
  await until(() => sink.video.length >= wanted);
}

const logged = (sink: Recorder, message: string) =>
  until(() => sink.logs.some((line) => line.startsWith(message)));

describe.each([
  { scheme: "rtmp", withKey: (key: string) => `/live/${key}` },
  { scheme: "srt", withKey: (key: string) => `?streamid=${key}` },
])("a listener for $scheme", ({ scheme, withKey }) => {
  test("takes only a key that the access check passes, and carries on when its publisher returns", async () => {
    const base = `${scheme}://127.0.0.1:${await freePort()}`;
    // As long as a token, so that it spans RTMP chunks.
    const key = "right".repeat(50);
    const sink = new Recorder();
    sink.authorize = vi.fn(async (publisher) => {
      if (publisher.key !== key) throw new Error(`${publisher.key} is unknown`);
    });
    record(await openSource(base), [0], sink);

    expect((await once(publish(base + withKey("mistaken")), "exit"))[0]).not.toBe(0);
    expect(sink.authorize).toHaveBeenCalledWith({ key: "mistaken", address: "127.0.0.1", trusted: true });
    expect(sink.catalogs).toEqual([]);

    const first = publish(base + withKey(key));
    await moreFrames(sink);
    first.kill("SIGKILL");
    publish(base + withKey(key), undefined, "-s 128x72");
    await until(() => sink.catalogs.length === 2);
    const resumed = sink.video.length;
    await moreFrames(sink);

    expect(sink.catalogs.map(({ video, audio }) => [video[0]?.width, audio?.codec])).toEqual([
      [160, "opus"],
      [128, "opus"],
    ]);
    expect((await decodeQuarters(sink.video.slice(resumed))).length).toBeGreaterThanOrEqual(5);
    expect(sink.audio.length).toBeGreaterThan(0);
    expect(sink.ended).toBeUndefined();
    expect(sink.logs.join()).toMatch(/publisher refused.*is unknown/);
    expect(sink.logs.join()).not.toMatch(/mistaken|right/);
  });

  test("holds publishers to the key in its URL, and frees its port when closed", async () => {
    const base = `${scheme}://127.0.0.1:${await freePort()}`;
    const source = await openSource(base + withKey("sesame"));
    const sink = record(source);
    await expect(openSource(base + withKey("sesame"))).rejects.toThrow(
      new Error(`cannot listen on ${base}: the port is in use`).message,
    );
    publish(base + withKey("sesam"));
    await logged(sink, "publisher refused");
    const publisher = publish(base + withKey("sesame"));
    await logged(sink, "publisher connected");
    await source.close();
    publisher.kill("SIGKILL");
    await (await openSource(base)).close();
  });
});

test("idle and garbled RTMP clients do not keep a publisher out", async () => {
  const port = await freePort();
  const sink = record(await openSource(`rtmp://127.0.0.1:${port}`));
  const client = () =>
    connect(port, "127.0.0.1")
      .on("error", () => {})
      .resume();
  await Promise.all(Array.from({ length: 12 }, () => once(client(), "connect")));
  const garbled = client();
  garbled.write("GET / HTTP/1.1\r\n\r\n");
  await once(garbled, "close");
  publish(`rtmp://127.0.0.1:${port}/live/any`);
  await logged(sink, "publisher connected");
  expect(sink.logs.join()).toMatch(/does not speak plain RTMP/);
});

test("SRT can be encrypted", async () => {
  const url = `srt://127.0.0.1:${await freePort()}?passphrase=correct-horse`;
  const sink = record(await openSource(`${url}&mode=listener`));
  publish(url);
  await moreFrames(sink, 1);
  expect(sink.logs.join()).not.toMatch(/horse/);
});

test("an RTSP camera is reconnected to, and its password is never shown", async () => {
  const camera = await startCamera("admin:hunter2");
  const address = `127.0.0.1:${camera.port}`;
  const refusal = await openSource(`rtsp://admin:hunter3@${address}/a?pass=hunter3`).catch(String);
  expect(refusal).toMatch(`cannot play rtsp://${address}: `);
  expect(refusal).toMatch(/401/);

  const sink = record(await openSource(`rtsp://admin:hunter2@${address}/a`));
  await moreFrames(sink);
  camera.drop();
  await logged(sink, "input lost");
  await moreFrames(sink);
  expect(sink.catalogs).toHaveLength(1);
  expect(refusal + sink.logs.join()).not.toMatch(/hunter/);
});

test("standard input plays to its end, and the process then exits; text is refused", async () => {
  const play = async (input: Readable | null) => {
    const child = spawn(process.execPath, [
      "-C",
      "weir-source",
      `${import.meta.dirname}/testing/play-stdin.ts`,
    ]);
    input?.pipe(child.stdin);
    return (await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")])).join("\n");
  };
  const [played, refused] = await Promise.all([
    play(publish("-", "mpegts", "-t 0.6").stdout),
    play(Readable.from("Hello")),
  ]);
  expect(played).toMatch(/^{"video":[1-9]\d*,"audio":[1-9]\d*}/);
  expect(refused).toMatch(/cannot play standard input: it is not video or sound/);
});

test.each([
  ["https://127.0.0.1/a.mp4?secret", /^https:\/\/ is not an input/],
  ["rtmp://127.0.0.1:99999/live/secret", /needs a valid host and port$/],
  ["srt://127.0.0.1?streamid=secret", /needs a port$/],
  ["srt://127.0.0.1:9000?mode=caller", /the only mode is listener$/],
  ["srt://127.0.0.1:9000?passphrase=secret", /10 to 79 characters$/],
])("%s is refused", async (input, cause) => {
  const refusal = await openSource(input).catch((error) => error.message);
  expect(refusal).toMatch(cause);
  expect(refusal).not.toMatch(/secret/);
});

test("a missing ffmpeg is named", async () => {
  vi.stubEnv("PATH", import.meta.dirname);
  await expect(openSource("rtmp://127.0.0.1")).rejects.toThrow(
    "rtmp:// input needs ffmpeg, but ffmpeg is not installed",
  );
});
