import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { WeirError } from "@weir/session";
import { expect, onTestFinished, test } from "vitest";
import { SIMULCAST_OFFER, WHIP_OFFER } from "../../../sources/src/testing/samples.ts";
import { TestSink } from "../../../sources/src/testing/sink.ts";
import type { Bus } from "../cluster/bus.ts";
import { Cluster } from "../cluster/cluster.ts";
import { bearerOf } from "../net/http.ts";
import { FakeNetwork } from "../testing/fakes.ts";
import { openWhip } from "../whip/open-whip.ts";
import { RtcEndpoint } from "./endpoint.ts";

async function serve(bus?: Bus) {
  const sink = new TestSink();
  const endpoint = new RtcEndpoint({
    cluster: new Cluster(bus, sink.log),
    log: sink.log,
    addressOf: () => "127.0.0.1",
    reserve: () => () => {},
    whep: () => Promise.reject(new WeirError("not-found", "nothing is live")),
    async whip(name, request) {
      if (bearerOf(request) !== "sesame") throw new WeirError("unauthorized", "you need a token");
      return openWhip((source) => {
        if (name === "taken") throw new WeirError("conflict", "that name is taken");
        source.start(sink);
      });
    },
  });
  const server = createServer(
    (request, response) => endpoint.handle(request, response) || response.writeHead(418).end(),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(async () => {
    await endpoint.close();
    server.close().closeAllConnections();
  });
  const call = (method: string, path: string, body?: string, headers = {}) =>
    fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`, {
      method,
      body,
      headers: { "content-type": "application/sdp", authorization: "Bearer sesame", ...headers },
    });
  return { sink, call };
}

test("an offer is answered as ICE-lite on one address, and DELETE ends the source", async () => {
  const { sink, call } = await serve();
  const created = await call("POST", "/whip/live", WHIP_OFFER);
  const answer = await created.text();
  expect([created.status, created.headers.get("content-type")]).toEqual([201, "application/sdp"]);
  expect(answer).toMatch(/^a=ice-lite/m);
  expect(answer.match(/^a=recvonly/gm)).toHaveLength(2);
  expect(new Set(answer.match(/\S+ \d+ typ \w+/g))).toEqual(
    new Set([expect.stringMatching(/^127.0.0.1 \d+ typ host/)]),
  );

  const session = created.headers.get("location") ?? "";
  expect((await call("PATCH", session, "a=end-of-candidates")).status).toBe(204);
  expect((await call("PATCH", session, "a=ice-ufrag:new", { "if-match": "*" })).status).toBe(422);
  expect((await call("DELETE", "/whip/live/another")).status).toBe(404);
  expect(sink.ended).toBeUndefined();
  expect((await call("DELETE", session)).status).toBe(200);
  expect(sink.ended).toEqual({});
});

test.each([
  ["a bundle-only second section", WHIP_OFFER.replace(/m=video 9 (.*\r\n)/, "m=video 0 $1a=bundle-only\r\n")],
  ["no SSRCs", WHIP_OFFER.replace(/a=ssrc.*\r\n/g, "")],
])("both tracks of an offer with %s are taken", async (_, offer) => {
  const answer = await (await (await serve()).call("POST", "/whip/live", offer)).text();
  expect(answer.match(/^a=recvonly/gm)).toHaveLength(2);
  expect(answer).not.toMatch(/^m=\w+ 0 /m);
});

test.each(["", "a=fmtp:$1 minptime=10;useinbandfec=1\r\n", "a=fmtp:$1 sprop-stereo=1; stereo=0\r\n"])(
  "the answer asks for stereo, where the offer says %j",
  async (fmtp) => {
    const offer = WHIP_OFFER.replace(
      /a=rtpmap:(\d+) opus.*\r\n(a=fmtp:\1 .*\r\n)?/i,
      `a=rtpmap:$1 opus/48000/2\r\n${fmtp}`,
    );
    const answer = await (await (await serve()).call("POST", "/whip/live", offer)).text();
    const [, audio] = /^m=audio(.*?)^m=video/ms.exec(answer) ?? [];
    expect(audio?.match(/(?<=[ ;])stereo=\d/g)).toEqual(["stereo=1"]);
  },
);

test.each([
  ["OBS's layers", SIMULCAST_OFFER, "0;1;2"],
  ["restrictions", SIMULCAST_OFFER.replace("1 send", "1 send pt=101;max-width=640"), "0;1;2"],
  ["a paused layer and alternatives", SIMULCAST_OFFER.replace("0;1;2", "~0;1,2"), "~0;1"],
])("simulcast with %s is accepted", async (_, offer, accepted) => {
  const answer = await (await (await serve()).call("POST", "/whip/live", offer)).text();
  expect(answer.slice(answer.indexOf("m=video")).match(/^a=(extmap|rid|simulcast).*/gm)).toEqual([
    "a=extmap:1 urn:ietf:params:rtp-hdrext:sdes:mid",
    "a=extmap:2 urn:ietf:params:rtp-hdrext:sdes:rtp-stream-id",
    ...accepted.split(";").map((rid) => `a=rid:${rid.at(-1)} recv`),
    `a=simulcast:recv ${accepted}`,
  ]);
});

test("a session can be reached and ended through another worker", async () => {
  const network = new FakeNetwork();
  const pump = setInterval(() => network.flush(), 1);
  onTestFinished(() => clearInterval(pump));
  const [holder, other] = [await serve(network.join()), await serve(network.join())];
  const session = (await holder.call("POST", "/whip/live", WHIP_OFFER)).headers.get("location") ?? "";
  expect((await other.call("PATCH", session, "a=end-of-candidates")).status).toBe(204);
  expect((await other.call("DELETE", "/whip/live/another")).status).toBe(404);
  expect(holder.sink.ended).toBeUndefined();
  expect((await other.call("DELETE", session)).status).toBe(200);
  expect(holder.sink.ended).toEqual({});
});

test.each([
  [401, /need a token/, "live", WHIP_OFFER, { authorization: "Bearer wrong" }],
  [409, /taken/, "taken", WHIP_OFFER, {}],
  [415, /application\/sdp/, "live", WHIP_OFFER, { "content-type": "text/plain" }],
  [413, /65536 bytes/, "live", WHIP_OFFER.padEnd(70_000), {}],
  [400, /not an SDP offer/, "live", "Hello", {}],
  [400, /malformed/, "live", WHIP_OFFER.replace(/a=(ice|finger).*\r\n/g, ""), {}],
  [422, /video must be H264/, "live", WHIP_OFFER.replace("H264", "VP8"), {}],
  [400, /a=rid line/, "live", SIMULCAST_OFFER.replace("0;1;2", "0;1;1"), {}],
  [422, /8 layers at most/, "live", SIMULCAST_OFFER.replace("0;1;2", "0;1;2;3;4;5;6;7;8"), {}],
  [422, /header extension/, "live", SIMULCAST_OFFER.replace(/a=extmap:2.*\r\n/, ""), {}],
  [422, /for sending/, "live", WHIP_OFFER.replace("sendonly", "recvonly"), {}],
])("a POST is refused with %i: %s", async (status, cause, name, body, headers) => {
  const { call } = await serve();
  const response = await call("POST", `/whip/${name}`, body, headers);
  expect([response.status, await response.text()]).toEqual([status, expect.stringMatching(cause)]);
});

test("pages of other origins pass the preflight, and other paths are left alone", async () => {
  const { call } = await serve();
  const { headers } = await call("OPTIONS", "/whip/live");
  expect(headers.get("access-control-allow-headers")).toMatch(/authorization/);
  expect(headers.get("accept-post")).toBe("application/sdp");
  expect((await call("PUT", "/whip/live")).status).toBe(405);
  expect((await call("GET", "/whipped")).status).toBe(418);
});
