import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import http from "node:http";
import { join } from "node:path";
import { json as readJson } from "node:stream/consumers";
import { createToken, openSource, testSource } from "@weir/server";
import { expect, onTestFinished, test, vi } from "vitest";
import { publish } from "../../../packages/sources/src/testing/ffmpeg.ts";
import { freePort } from "../../../packages/sources/src/testing/free-port.ts";
import { NodeClient, until } from "../../support/node-client.ts";
import { goLive, SECRET, scratchDirectory, serve, serveCommand, twoNodes } from "./support.ts";

/** Decodes the whole file, and gives each track's frames. It fails if ffmpeg finds any fault. */
function probe(path: string) {
  const flags = "-v error -show_entries frame=media_type,pts_time,width,nb_samples -of json".split(" ");
  const { frames } = JSON.parse(
    String(execFileSync("ffprobe", [...flags, path], { stdio: "pipe", maxBuffer: 1e8 })),
  );
  const [video, audio] = ["video", "audio"].map((kind) =>
    frames.filter(({ media_type }) => media_type === kind),
  );
  return { video, audio, audioSeconds: audio.reduce((sum, { nb_samples }) => sum + nb_samples, 0) / 48_000 };
}

test("any node lists a client's broadcast, cues it, sends a viewer away and ends it for good", async () => {
  const [origin, edge] = await twoNodes({ secret: SECRET, open: ["watch"] });
  const events = [];
  edge.on("broadcast", (broadcast) => {
    for (const event of ["join", "leave", "end"])
      broadcast.on(event, (viewer) => events.push([event, viewer?.params]));
  });
  const token = await createToken({ secret: SECRET, publish: "cam", subject: "host" });
  const publisher = new NodeClient(origin.url, { publish: "cam", token });
  const broadcast = await until(() => edge.broadcasts.get("cam"));
  expect(broadcast.claims.sub).toBe("host");
  const [near, far] = [
    new NodeClient(origin.url, { watch: "cam" }),
    new NodeClient(edge.url, { watch: "cam", params: { n: "1" } }),
  ];
  await Promise.all([near.plays(), far.plays()]);
  const frames = [];
  broadcast.subscribe({ pushVideo: ({ key }) => frames.push(key) });
  await until(() => frames.length > 30 && broadcast.viewers === 2);
  expect([frames[0], origin.broadcasts.get("cam").viewers]).toEqual([true, 2]);

  for (const line of ["one", "two"]) broadcast.cue({ line });
  await until(() => near.cues.length + far.cues.length === 4);
  expect(far.cues).toEqual([{ line: "one" }, { line: "two" }]);
  expect(() => broadcast.cue("x".repeat(3000))).toThrow("over the limit of 2048");

  for (const viewer of broadcast.audience.values()) viewer.close("bye");
  expect(await far.refusal()).toEqual({ code: "unauthorized", message: "bye" });
  await broadcast.close();
  expect((await publisher.refusal()).message).toBe("the server ended this broadcast");
  expect((await near.refusal()).code).toBe("ended");
  expect([origin.broadcasts.size, edge.broadcasts.size]).toEqual([0, 0]);
  expect(events).toEqual([
    ["join", { n: "1" }],
    ["leave", { n: "1" }],
    ["end", undefined],
  ]);
});

test("the JSON API and the webhook do the same with no code", async () => {
  const posted = [];
  const hook = http.createServer(async (request, response) => {
    const { event, broadcast } = await readJson(request);
    // The first try fails.
    response
      .writeHead(posted.push([request.headers.authorization, event, broadcast.name]) === 1 ? 500 : 200)
      .end();
  });
  await once(hook.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void hook.close());
  const [origin, edge] = await twoNodes({
    apiToken: "key",
    webhookSecret: "0123456789abcdef".repeat(4),
    webhook: `http://127.0.0.1:${hook.address().port}/`,
  });
  const call = (method, path, body?, token = "key") =>
    fetch(`${edge.url}/_weir/api/broadcasts${path}`, {
      method,
      body,
      headers: { authorization: `Bearer ${token}` },
    });
  goLive(origin);
  const viewer = new NodeClient(origin.url, { watch: "live" });
  await viewer.plays();
  await vi.waitFor(
    async () =>
      expect(await (await call("GET", "")).json()).toEqual([
        { name: "live", viewers: 1, stats: expect.objectContaining({ kind: "application" }) },
      ]),
    15_000,
  );
  const refused = [
    call("GET", "", undefined, "wrong"),
    call("GET", "/none"),
    call("POST", "/live/cue", "{"),
    call("PUT", "/live"),
  ];
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([401, 404, 400, 404]);
  await call("POST", "/live/cue", '"hello"');
  expect(await until(() => viewer.cues[0])).toBe("hello");
  const [{ id }] = await (await call("GET", "/live/viewers")).json();
  await call("DELETE", `/live/viewers/${id}`);
  expect((await viewer.refusal()).code).toBe("unauthorized");
  await call("DELETE", "/live");
  await until(() => posted.length === 5);
  expect(posted).toEqual(
    ["start", "start", "join", "leave", "end"].map((event) => [undefined, event, "live"]),
  );
});

test("a source that goes away is offline on every node, in events, the API, the webhook and snapshots", async () => {
  const posted = [];
  const hook = http.createServer(async (request, response) => {
    const { event, broadcast } = await readJson(request);
    posted.push(`${broadcast.name} ${event}`);
    response.end();
  });
  await once(hook.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void hook.close());
  const webhook = `http://127.0.0.1:${hook.address().port}/`;
  const nodes = await twoNodes({ apiToken: "key", webhook, log: "error" });
  const [origin, edge] = nodes;
  const heard = nodes.map((node) => {
    const events = [];
    node.on("broadcast", (broadcast) => {
      for (const event of ["offline", "online"])
        broadcast.on(event, () => events.push(`${broadcast.name} ${event}`));
    });
    return events;
  });
  const expectOffline = async (name, isOffline) => {
    for (const { broadcasts, url } of nodes) {
      await until(() => broadcasts.get(name)?.offline === isOffline);
      const listed = await fetch(`${url}/_weir/api/broadcasts/${name}`, {
        headers: { authorization: "Bearer key" },
      });
      expect((await listed.json()).offline).toBe(isOffline || undefined);
      if (isOffline) expect((await fetch(`${url}/${name}.jpg`)).status).toBe(404);
    }
  };

  const url = `rtmp://127.0.0.1:${await freePort()}/live`;
  origin.broadcast("door", await openSource(url));
  await expectOffline("door", true);
  const sender = publish(url);
  await expectOffline("door", false);
  sender.kill("SIGKILL");
  await expectOffline("door", true);

  const page = new NodeClient(origin.url, { publish: "cam" });
  await expectOffline("cam", false);
  page.close();
  await expectOffline("cam", true);
  new NodeClient(edge.url, { publish: "cam" });
  await expectOffline("cam", false);

  const events = ["door offline", "door online", "door offline", "cam offline", "cam online"];
  expect(heard).toEqual([events, events]);
  await until(() => posted.length >= 7);
  expect(posted.toSorted()).toEqual(["door start", "cam start", ...events].toSorted());
});

test("cues past the rate are refused on every node, and all the others arrive", async () => {
  const [origin, edge] = await twoNodes({ apiToken: "key" });
  const publisher = new NodeClient(origin.url, { publish: "cam" });
  const viewer = new NodeClient(edge.url, { watch: "cam" });
  await viewer.plays();
  const post = async ({ url }, cue) => {
    const request = { method: "POST", body: JSON.stringify(cue), headers: { authorization: "Bearer key" } };
    return (await fetch(`${url}/_weir/api/broadcasts/cam/cue`, request)).status;
  };
  const cues = Array.from({ length: 100 }, (_, index) => `${index}`.padEnd(2000));
  const statuses = [];
  for (const cue of cues) statuses.push(await post(edge, cue));
  expect(new Set(statuses)).toEqual(new Set([200, 429]));
  const accepted = cues.filter((_, index) => statuses[index] === 200);
  await until(() => viewer.cues.length >= accepted.length);
  expect(viewer.cues).toEqual(accepted);

  // The nodes have one allowance between them, and the publisher has its own.
  expect(() => {
    for (const cue of cues.slice(0, 30)) origin.broadcasts.get("cam").cue(cue);
  }).toThrow("cues may come 20 times a second");
  publisher.feed.pushCue({ timestamp: 0, json: JSON.stringify("mine".padEnd(2000)) });
  await until(() => viewer.cues.some((cue) => cue.startsWith("mine")));
});

test("a node that pulls a broadcast again shows nothing from the time before", async () => {
  const [origin, edge] = await twoNodes();
  const pushed = origin.broadcast("live");
  pushed.setCatalog({ video: [{ codec: "vp8", width: 2, height: 2, bitrate: 1000 }] });
  const broadcast = await until(() => edge.broadcasts.get("live"));
  for (const picture of [1, 2]) {
    pushed.pushVideo({ timestamp: picture, key: true, data: Uint8Array.of(picture) });
    const seen = [];
    const unsubscribe = broadcast.subscribe({ pushVideo: ({ data }) => seen.push(data[0]) });
    expect(await until(() => seen[0])).toBe(picture);
    unsubscribe();
  }
});

test("a snapshot is a JPEG of the best rendition, for those who may watch", async () => {
  const server = await serve({ secret: SECRET });
  server.broadcast("live", testSource());
  const token = await createToken({ secret: SECRET, watch: "live" });
  expect((await fetch(`${server.url}/live.jpg`)).status).toBe(401);
  expect((await fetch(`${server.url}/none.jpg`)).status).toBe(401);
  const path = join(scratchDirectory(), "a.jpg");
  writeFileSync(path, await (await fetch(`${server.url}/live.jpg?token=${token}`)).bytes());
  expect(probe(path).video).toMatchObject([{ width: 640 }]);
  expect(server.broadcasts.get("live").viewers).toBe(0);
});

test("a snapshot's query reaches the hook as params", async () => {
  const server = await serve({ authorize: ({ params }) => params.seat === "7" });
  expect((await fetch(`${server.url}/none.jpg?seat=8`)).status).toBe(401);
  expect((await fetch(`${server.url}/none.jpg?seat=7`)).status).toBe(404);
});

test("a subscription ends once, and a snapshot after the end is refused with nothing left running", async () => {
  const server = await serve();
  const broadcast = server.broadcast("live", testSource({ renditions: 1, maxHeight: 180 }));
  const end = vi.fn();
  broadcast.subscribe({ pushVideo: () => JSON.parse("{"), end });
  broadcast.subscribe({ pushVideo: async () => JSON.parse("{"), end });
  await until(() => end.mock.calls.length > 1);
  await broadcast.close();
  expect(end.mock.calls).toEqual([[expect.any(SyntaxError)], [expect.any(SyntaxError)]]);

  const timers = vi.spyOn(globalThis, "setTimeout");
  const snapshot = broadcast.snapshot();
  expect(timers).not.toHaveBeenCalled();
  timers.mockRestore();
  await expect(snapshot).rejects.toMatchObject({ code: "ended" });
});

test("a recording spans a reconnect and a change of size, in sync, and is whole after a kill", async () => {
  const [folder, port] = [scratchDirectory(), await freePort()];
  const weir = await serveCommand(["serve", "--record", folder, "--rtmp", `${port}`, "--copy"]);
  const url = `rtmp://127.0.0.1:${port}/live/cam`;
  await once(publish(url, "flv", "-t 1.5"), "exit");
  await until(() => weir.output().includes("publisher left"));
  await once(publish(url, "flv", "-t 1.5 -s 256x144"), "exit");
  await weir.stop("SIGKILL");
  const [file, ...others] = readdirSync(folder);
  // Only a file that has been closed has the id of its index.
  await until(() => readFileSync(join(folder, file)).subarray(0, 256).includes("1c53bb6b", 0, "hex"));
  expect([file, others]).toEqual([expect.stringMatching(/^cam-.*\.mkv$/), []]);
  const { video, audioSeconds } = probe(join(folder, file));
  expect([...new Set(video.map(({ width }) => width))]).toEqual([160, 256]);
  expect(video.length).toBeGreaterThan(60);
  expect(Math.abs(audioSeconds - video.at(-1).pts_time)).toBeLessThan(0.3);
});

test("on the application's own server it takes only its own routes, and gives them back", async () => {
  const site = http.createServer().listen(0, "127.0.0.1");
  onTestFinished(() => site.close().closeAllConnections());
  const server = await serve({ httpServer: site, port: undefined });
  site.on("request", (_, response) => response.end("mine"));
  goLive(server);
  await new NodeClient(server.url, { watch: "live" }).plays();
  const texts = (...paths) => Promise.all(paths.map(async (path) => (await fetch(server.url + path)).text()));
  expect(server.port).toBe(site.address().port);
  expect(await texts("/", "/live", "/healthz", "/_weir/healthz")).toEqual(["mine", "mine", "mine", "ok\n"]);
  await server.close();
  expect(await texts("/weir.js")).toEqual(["mine"]);
});
