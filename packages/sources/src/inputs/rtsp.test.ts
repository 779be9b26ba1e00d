import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { openSource } from "../open-source.ts";
import { publish } from "../testing/ffmpeg.ts";
import { freePort } from "../testing/free-port.ts";
import { testCamera } from "../testing/senders.ts";
import { record, TestSink, until } from "../testing/sink.ts";

const folder = mkdtempSync(join(tmpdir(), "weir-camera-"));
afterAll(() => rmSync(folder, { recursive: true }));

function certificate(name: string, flags = "") {
  const all = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -out ${name}.pem -keyout ${name}.key ${flags}`;
  execFileSync("openssl", all.trim().split(" "), { cwd: folder, stdio: "ignore" });
  const path = join(folder, `${name}.pem`);
  const [cert, key] = [readFileSync(path), readFileSync(join(folder, `${name}.key`))];
  return { path, cert, key, fingerprint: new X509Certificate(cert).fingerprint256 };
}

const SIGNED = "-CA authority.pem -CAkey authority.key";
const [own, other, authority] = ["own", "other", "authority"].map((name) => certificate(name));
const signed = certificate("signed", `${SIGNED} -addext subjectAltName=IP:127.0.0.1`);
const misnamed = certificate("misnamed", SIGNED);
const bundle = join(folder, "bundle.pem");
writeFileSync(bundle, `\ufeff${other.cert}# The door\n${own.cert}`.replaceAll("\n", "\r\n"));

const urlOf = ({ port }) => `rtsps://admin:hunter2@127.0.0.1:${port}/`;

test.each([
  ["is self-signed", own, {}],
  ["is signed by an unknown authority", signed, {}],
  ["is not the one that is pinned", own, { fingerprint: other.fingerprint }],
  ["is neither in the given CA file nor signed by one that is", own, { ca: other.path }],
  ["is for another host name", misnamed, { ca: authority.path }],
])("a camera whose certificate %s is sent nothing", async (cause, shown, options) => {
  const camera = await testCamera("admin:hunter2", shown);
  const refusal = await openSource(urlOf(camera), options).catch(String);
  expect(refusal).toContain(`cannot play rtsps://127.0.0.1:${camera.port}: its certificate ${cause}; `);
  expect(refusal).toContain(`${shown.fingerprint}, give that to --input-fingerprint`);
  expect(camera.requests).toEqual([]);
});

test.each([
  [
    "one of its pins",
    own,
    { fingerprint: [other.fingerprint, own.fingerprint.replaceAll(":", "").toLowerCase()] },
  ],
  ["itself, in a bundle saved on Windows", own, { ca: bundle }],
  ["its authority", signed, { ca: authority.path }],
])("a camera is trusted by %s", async (_, shown, options) => {
  const camera = await testCamera("admin:hunter2", shown);
  await (await openSource(urlOf(camera), options)).close();
  expect(camera.requests.join()).toContain("PLAY");
});

test("a pinned camera plays, is sent nothing while it shows another certificate, and then plays again", async () => {
  const camera = await testCamera("admin:hunter2", own);
  publish(camera.rtpUrl, "rtp", "-an");
  const sink = record(await openSource(urlOf(camera), { fingerprint: own.fingerprint }));
  await until(() => sink.video.length > 0);
  camera.rekey(other);
  camera.drop();
  camera.requests.length = 0;
  await until(() => sink.logs.join().includes(other.fingerprint));
  expect([camera.requests, sink.offline]).toEqual([[], true]);
  const frames = sink.video.length;
  camera.rekey(own);
  await until(() => sink.video.length > frames + 5);
  expect(sink.offline).toBe(false);
});

test("a camera that is not there is told from one with a bad certificate", async () => {
  await expect(openSource(urlOf({ port: await freePort() }))).rejects.toThrow(
    /the connection failed \(ECONNREFUSED\)$/,
  );
});

test.each([
  [{ fingerprint: "AB:CD" }, /64 hexadecimal digits/],
  [{ ca: join(folder, "own.key") }, /own.key": it has no BEGIN CERTIFICATE block/],
  [{ ca: join(folder, "none.pem") }, /none.pem": no such file/],
  [{ ca: "/dev/zero" }, /it is larger than 1,000,000 bytes$/],
])("a malformed pin or CA file is refused (%#)", async (options, cause) => {
  await expect(openSource(urlOf({ port: await freePort() }), options)).rejects.toThrow(cause);
});

test.each([
  ["rtsp", "rtsp"],
  ["rtsp", "rtsps"],
  ["rtsps", "rtsps"],
  ["rtsps", "rtsp"],
])("an %s camera that redirects to %s is not followed, and the error says so", async (from, to) => {
  const [camera, target] = await Promise.all(
    [from, to].map((scheme) => testCamera("admin:hunter2", scheme === "rtsps" ? own : undefined)),
  );
  camera.redirect.to = `${to}://127.0.0.1:${target.port}/`;
  const options = from === "rtsps" ? { fingerprint: own.fingerprint } : {};
  const refusal = await openSource(urlOf(camera).replace("rtsps", from), options).then(
    (source) => source.close(),
    String,
  );
  expect(target.requests).toEqual([]);
  expect(refusal).toMatch(/redirect/);
});

test("copied pictures that waited for a sound that never came do not date the rest ahead", async () => {
  const camera = await testCamera("a:b");
  publish(camera.rtpUrl, "rtp", "-an");
  const [sink, aheadMs] = [new TestSink(), []];
  let origin: number | undefined;
  Object.assign(sink, {
    setClock(timestamp) {
      origin ??= 1000 * performance.now() - timestamp;
    },
    pushVideo: ({ timestamp }) => aheadMs.push((origin + timestamp) / 1000 - performance.now()),
  });
  record(await openSource(`rtsp://a:b@127.0.0.1:${camera.port}/`, { copy: true }), [0], sink);
  await until(() => aheadMs.length > 30);
  expect(aheadMs[0]).toBeLessThan(-250);
  expect(Math.max(...aheadMs)).toBeLessThan(150);
});
