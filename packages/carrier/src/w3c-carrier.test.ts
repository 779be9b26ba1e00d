import { expect, test, vi } from "vitest";
import type { W3cSession } from "./w3c.ts";
import { W3cCarrier } from "./w3c-carrier.ts";

/** A session whose reads never settle, as in Firefox after a close. */
function sessionWith(datagrams: object) {
  const forever = new Promise<never>(() => {});
  return {
    ready: Promise.resolve(),
    closed: forever,
    datagrams: { readable: new ReadableStream(), maxDatagramSize: 1203, ...datagrams },
    incomingBidirectionalStreams: new ReadableStream(),
    createBidirectionalStream: () => forever,
    close: vi.fn(),
  } satisfies W3cSession;
}

test.each(["writable", "createWritable"])("sends through datagrams.%s", async (key) => {
  const write = vi.fn();
  const writable = new WritableStream({ write });
  const carrier = new W3cCarrier(
    sessionWith({ [key]: key === "writable" ? writable : () => writable }),
    "client",
  );
  carrier.sendDatagram(Uint8Array.of(1, 2));
  await vi.waitFor(() => expect(write).toHaveBeenCalledWith(Uint8Array.of(1, 2), expect.anything()));
});

test("stays under the advertised size", () => {
  const session = sessionWith({ writable: new WritableStream(), maxDatagramSize: 1024 });
  expect(new W3cCarrier(session, "client").maxDatagramSize).toBe(1000);
});

test("widens the inbox under either name, and lets waiting datagrams expire", () => {
  const settings = { incomingHighWaterMark: 1, incomingMaxBufferedDatagrams: 1, outgoingMaxAge: null };
  const session = sessionWith({ writable: new WritableStream(), ...settings });
  new W3cCarrier(session, "client");
  expect(session.datagrams).toMatchObject({
    incomingHighWaterMark: 1024,
    incomingMaxBufferedDatagrams: 1024,
    outgoingMaxAge: 250,
  });
});

test("bounds what waits for a stuck session, and still lets the session go", async () => {
  const session = sessionWith({ writable: new WritableStream({ write: () => new Promise(() => {}) }) });
  const carrier = new W3cCarrier(session, "client");
  const onClose = vi.fn();
  carrier.listen({ onDatagram() {}, onControl() {}, onClose });
  for (let count = 0; count < 1000; count++) {
    carrier.sendDatagram(new Uint8Array(1000));
    carrier.sendControl(new Uint8Array(16_000));
  }
  expect(carrier.backlog).toBe(263_000);
  await carrier.released;
  expect(onClose.mock.calls).toEqual([["the peer does not read its control messages"]]);
  expect(session.close).toHaveBeenCalledOnce();
});
