import { createSocket } from "node:dgram";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:tls";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { parseAnnounce, reservePort } from "../net/addresses.ts";
import type { EdgeOptions } from "./options.ts";
import { certificateFiles, scratchDirectory, startEdge } from "./testing/edge.ts";

const describeEdge = async (url: string) => (await fetch(`${url}/_weir/carriers`)).json();

test("describes its carriers to any page, and passes other requests on", async () => {
  const edge = await startEdge({ announce: "relay.test:5000" });
  const response = await fetch(`${edge.url}/_weir/carriers`);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    "access-control-allow-origin": "*",
    "cache-control": "no-store",
  });
  expect(await response.json()).toEqual({
    webtransport: { host: "relay.test", port: 5000, loopback: "127.0.0.1", hashes: [expect.any(String)] },
    webrtc: {},
    websocket: {},
  });
  expect(await (await fetch(`${edge.url}/page`)).text()).toBe("other");
});

describe("fails in one line", () => {
  test("when the TCP port is in use", async () => {
    const { port } = await startEdge();
    await expect(startEdge({ port })).rejects.toThrow(`TCP port ${port} is already in use on 127.0.0.1`);
  });

  test("when the UDP port is in use", async () => {
    const port = await reservePort(undefined, 0);
    const socket = createSocket("udp4").bind(port, "127.0.0.1");
    onTestFinished(() => void socket.close());
    await expect(startEdge({ port })).rejects.toThrow(`UDP port ${port} is already in use on 127.0.0.1`);
  });

  test.each<[Partial<EdgeOptions>, string]>([
    [{ port: 70_000 }, "the port must be a whole number from 0 to 65535, not 70000"],
    [{ announce: "https://a.test" }, 'announce must be HOST:PORT, not "https://a.test"'],
    [{ cert: "c.pem" }, "a certificate and its key go together"],
    [{ cert: "absent.pem", key: "k.pem" }, "cannot read the certificate absent.pem: no such file"],
    [{ webrtc: { ports: [9, 3] } }, "the WebRTC ports must be a range within 1-65535, not 9-3"],
    [{ webrtc: { ports: [0, 3], carrier: false } }, "must be a range within 1-65535, not 0-3"],
    [{ engine: "other" }, 'the engine must be one of "default", "fails", not "other"'],
  ])("on %j", (options, message) => expect(startEdge(options)).rejects.toThrow(message));
});

test("reads every form of an announced address", () => {
  expect(["a.test:1", "a.test", ":2", "[::1]:3", "::1"].map(parseAnnounce)).toEqual([
    { host: "a.test", port: 1 },
    { host: "a.test" },
    { port: 2 },
    { host: "[::1]", port: 3 },
    { host: "[::1]" },
  ]);
  for (const bad of ["", "5000", "a:0", "a:65536", "a b:1", "999.1.1.1:1"])
    expect(() => parseAnnounce(bad)).toThrow("HOST:PORT");
});

test("workers share a port and a certificate", async () => {
  const port = await reservePort(undefined, 0);
  const shared = { count: 2, directory: scratchDirectory(), bus: { subscribe: () => () => {} } };
  const workers = await Promise.all([0, 1].map((index) => startEdge({ port, worker: { ...shared, index } })));
  const answers = await Promise.all(Array.from({ length: 24 }, () => describeEdge(workers[0].url)));
  expect(new Set(answers.map((answer) => JSON.stringify(answer))).size).toBe(1);
});

test("reloads a certificate that changes, and keeps it when the files go bad", async () => {
  const first = await certificateFiles();
  const edge = await startEdge(first.paths);
  const shown = async () => {
    const socket = connect({ host: "127.0.0.1", port: edge.port, rejectUnauthorized: false });
    await once(socket, "secureConnect");
    const certificate = socket.getPeerX509Certificate()?.toString();
    socket.destroy();
    return certificate;
  };
  expect(await shown()).toBe(first.identity.cert);
  expect(edge.isOwnHost("live.test")).toBe(false);
  const second = await certificateFiles(90, first.directory, ["live.test"]);
  await vi.waitFor(async () => expect(await shown()).toBe(second.identity.cert), { timeout: 10_000 });
  expect(edge.isOwnHost("live.test")).toBe(true);
  writeFileSync(first.paths.key, "garbage");
  await vi.waitFor(() => expect(edge.logged.at(-1)).toContain("holds no PEM private key"), {
    timeout: 10_000,
  });
  expect(await shown()).toBe(second.identity.cert);
});

describe("WebRTC signalling", () => {
  const offer = [
    "v=0",
    "o=- 1 1 IN IP4 127.0.0.1",
    "s=-",
    "t=0 0",
    "a=group:BUNDLE 0",
    "m=application 9 UDP/DTLS/SCTP webrtc-datachannel",
    "c=IN IP4 0.0.0.0",
    "a=ice-ufrag:abcd",
    `a=ice-pwd:${"p".repeat(24)}`,
    `a=fingerprint:sha-256 ${Array(32).fill("AB").join(":")}`,
    "a=setup:actpass",
    "a=mid:0",
    "a=sctp-port:5000",
    "",
  ].join("\r\n");
  const post = async (url: string, body: string) => {
    const response = await fetch(`${url}/_weir/webrtc`, { method: "POST", body });
    return { status: response.status, ...((await response.json()) as { sdp?: string; message?: string }) };
  };

  test("answers as ICE-lite, with the announced address and a port of the range, while one is free", async () => {
    const port = await reservePort(undefined, 0);
    const edge = await startEdge({ webrtc: { address: "127.0.0.9", ports: [port, port] } });
    const { sdp } = await post(edge.url, JSON.stringify({ sdp: offer }));
    expect(sdp).toContain("a=ice-lite");
    expect(sdp?.match(/^a=candidate.*/gm)).toEqual([expect.stringContaining(` 127.0.0.9 ${port} typ host`)]);
    expect(await post(edge.url, JSON.stringify({ sdp: offer }))).toMatchObject({
      status: 429,
      message: "the server has no free WebRTC port",
    });
    await edge.close();
    expect(await reservePort(undefined, port)).toBe(port);
  });

  test.each([
    ["nonsense", 400],
    [JSON.stringify({ sdp: "m=application" }), 400],
    [JSON.stringify({ sdp: offer.replace(/a=ice-ufrag.*\r\n/, "") }), 400],
    [JSON.stringify({ sdp: offer.replace(/a=fingerprint.*\r\n/, "") }), 400],
    [JSON.stringify({ sdp: offer.replace(/a=sctp-port.*\r\n/, "") }), 400],
    ["x".repeat(40_000), 429],
  ])("refuses bad offer %#", async (body, status) => {
    expect(await post((await startEdge()).url, body)).toMatchObject({
      status,
      message: expect.stringContaining(status === 429 ? "32768 bytes" : "offer"),
    });
  });
});
