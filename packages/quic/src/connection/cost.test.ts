/** Small frames must not buy large work (RFC 9000 §21.7, §21.9). Work is counted, not timed. */
import { plainTls } from "@weir/sim";
import { expect, onTestFinished, test, vi } from "vitest";
import { World } from "../testing/world.ts";
import { encode, QuicWriter } from "../wire/bytes.ts";
import { FrameType } from "../wire/frames.ts";
import { Handshake } from "./handshake.ts";
import { Reassembly } from "./reassembly.ts";
import { SendQueue } from "./send-queue.ts";
import { State } from "./state.ts";

const ONE_BYTE = Uint8Array.of(0);

function spy(object, method) {
  const { mock, mockRestore } = vi.spyOn(object, method);
  onTestFinished(mockRestore);
  return mock;
}

function bytesCopied(work) {
  const [sets, slices] = ["set", "slice"].map((name) =>
    spy(Object.getPrototypeOf(Uint8Array.prototype), name),
  );
  work();
  const copies = [...sets.calls.map(([source]) => source), ...slices.results.map(({ value }) => value)];
  return copies.reduce((sum, { length }) => sum + length, 0);
}

function serverState() {
  const id = new Uint8Array(8);
  const options = {
    crypto: new World().crypto,
    tls: plainTls("server"),
    ids: { issue: () => ({ id, resetToken: new Uint8Array(16) }) },
    remote: { address: "192.0.2.2", port: 1 },
    opening: { source: id, destination: id },
  };
  return new State(options, {}, 0);
}

test("a byte before a wide gap does not move what lies beyond it", () => {
  const reassembly = new Reassembly();
  reassembly.add(60_000, ONE_BYTE);
  const copied = bytesCopied(() => {
    for (let offset = 0; offset < 300; offset++) reassembly.add(offset, ONE_BYTE);
  });
  expect(copied).toBeLessThan(1000);
});

test("a byte of a TLS message does not move those before it", () => {
  const handshake = new Handshake(serverState());
  handshake.onCrypto(0, 0, encode(Uint8Array.of(1, 0, 0x1f, 0), new Uint8Array(6996)));
  const copied = bytesCopied(() => {
    for (let offset = 7000; offset < 7300; offset++) handshake.onCrypto(0, offset, ONE_BYTE);
  });
  expect(copied).toBeLessThan(1000);
});

test("credit that comes a byte at a time leaves one segment waiting", () => {
  const outbox = new SendQueue();
  const origin = { id: 1 };
  const data = Uint8Array.from({ length: 100 }, (_, index) => index);
  for (const offset of data)
    outbox.add({ origin, offset, data: data.subarray(offset, offset + 1), fin: offset === 99 });
  expect(outbox.write(new QuicWriter(new Uint8Array(1200)), 1200)).toEqual([
    { origin, offset: 0, data, fin: true },
  ]);
});

test("a packet's credit is used once, however many frames bring it", () => {
  const { client, far } = new World().connect();
  for (let count = 0; count < 5; count++) far.carrier.sendControl(new Uint8Array(15_000));
  const added = spy(SendQueue.prototype, "add");
  const steps = Array.from({ length: 100 }, (_, step) => encode(FrameType.MaxData, 65_537 + step));
  client.forge(encode(...steps));
  expect(added.calls.map(([{ data }]) => data.length > 1)).toEqual([true]);
});
