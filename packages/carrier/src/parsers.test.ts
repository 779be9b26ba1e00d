import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Deframer, frame } from "./framing.ts";
import { encodeOffer, parseDescriptor, parseOffer, parseSessionPath, sessionPath } from "./routes.ts";

const seeded = { seed: 1, numRuns: 200 };
const sdp =
  "v=0\r\nm=application 9 UDP/DTLS/SCTP webrtc-datachannel\r\na=ice-ufrag:a\r\na=ice-pwd:b\r\na=fingerprint:c\r\n";

test("control messages survive any cutting of their stream", async () => {
  const property = fc.property(
    fc.array(fc.uint8Array({ maxLength: 300 })),
    fc.integer({ min: 1, max: 40 }),
    (messages, size) => {
      const received: Uint8Array[] = [];
      const deframer = new Deframer({
        receiveControl: (message) => received.push(message),
        end: expect.fail,
      });
      const stream = Buffer.concat(messages.map(frame));
      for (let offset = 0; offset < stream.length; offset += size)
        deframer.push(stream.subarray(offset, offset + size));
      expect(received).toEqual(messages);
    },
  );
  await fc.assert(property, seeded);
});

test("a hello survives a URL and an offer", async () => {
  const property = fc.property(fc.uint8Array({ minLength: 1, maxLength: 300 }), (hello) => {
    expect(parseSessionPath(sessionPath(hello))).toEqual({ hello });
    expect(parseOffer(encodeOffer(sdp, hello))).toEqual({ sdp, hello });
  });
  await fc.assert(property, seeded);
});

test.each([
  "/",
  "/_weir/sessions",
  "/_weir/session?hello=",
  "/_weir/session?hello=a",
  "/_weir/session?hello=%00",
])("%s is no session", (path) => expect(parseSessionPath(path)).toBeUndefined());

test("an offer of media is refused", () => {
  expect(parseOffer(encodeOffer(`${sdp}m=video 9\r\n`, undefined))).toBeUndefined();
});

test("a descriptor may name later carriers, but cannot smuggle a path into its host", () => {
  const webtransport = { port: 443, loopback: "[::1]", hashes: [] };
  expect(parseDescriptor({ webtransport, pigeon: {} })).toEqual({ webtransport });
  expect(parseDescriptor({ webtransport: { ...webtransport, host: "a.test/x" } })).toBeUndefined();
});
