import type { Carrier } from "@weir/session";
import { expect, test } from "vitest";
import { udp } from "../flows/udp.ts";
import type { LinkSettings } from "../link/settings.ts";
import { simulate } from "../simulate.ts";
import { Network } from "./network.ts";

function hear(carrier: Carrier) {
  const heard = { control: [] as number[], datagrams: 0, cause: "" };
  carrier.listen({
    onDatagram: () => void heard.datagrams++,
    onControl: (message) => void heard.control.push(message.length),
    onClose(cause) {
      heard.cause = cause;
    },
  });
  return heard;
}

test.each([false, true])(
  "control messages cross an awful link once and in order, then the close (quic: %s)",
  (quic) => {
    for (let seed = 1; seed <= 20; seed++) {
      const link = { mbps: 2, delayMs: 20, loss: 0.15, reorder: 0.1, duplicate: 0.1 };
      const network = new Network({ seed, link, back: link });
      const [server, client] = network.connect({ quic });
      const heard = hear(client);
      const lengths = Array.from({ length: 30 }, (_, i) => i * 137);
      for (const length of lengths) server.sendControl(new Uint8Array(length));
      server.close();
      network.time.run(60);
      expect(heard).toEqual({ control: lengths, datagrams: 0, cause: "the peer closed the connection" });
    }
  },
);

test("a lost control message costs a probe timeout, and a dead path ends the carrier", () => {
  const network = new Network({
    link: {
      delayMs: 25,
      outages: [
        [0, 0.01],
        [1, 100],
      ],
    },
  });
  const [server, client] = network.connect();
  const [atServer, atClient] = [hear(server), hear(client)];
  server.sendControl(new Uint8Array(1));
  network.time.runUntil(() => atClient.control.length > 0, 1);
  // RTT + 4 × RTT/2 + the longest ACK delay, then the trip itself.
  expect(network.time.now()).toBe((50 + 100 + 25 + 25) * 1000);
  network.time.run(1);
  server.sendControl(new Uint8Array(1));
  network.time.run(31);
  expect(atServer.cause).toBe("the connection timed out");
});

test("QUIC sends its first window at once, queues 1,024 datagrams and never expires them", () => {
  const network = new Network({ link: { mbps: 1, delayMs: 25, queueMs: 20_000 } });
  const [server, client] = network.connect({ quic: true });
  const heard = hear(client);
  for (let i = 0; i < 2000; i++) server.sendDatagram(new Uint8Array(1100));
  expect(server.backlog).toBe(1024 * 1100);
  network.time.run(20);
  expect([server.backlog, heard.datagrams]).toEqual([0, 11 + 1024]);
});

test("a blind 2 Mbit/s sender meets the delays that the real engine shows", () => {
  const delay = (link: LinkSettings, seed = 1) =>
    simulate({
      seed,
      link: { delayMs: 25, ...link },
      flows: [udp({ mbps: 2, quic: true })],
      seconds: 10,
    }).between().flows[0].delayMs.p50;
  expect(delay({ mbps: 5 })).toBeCloseTo(27, 0);
  expect(delay({ mbps: 1 }) / 2526).toBeGreaterThan(0.95);
  expect(delay({ mbps: 1 }) / 2526).toBeLessThan(1.05);
  // At 3% loss CUBIC carries a little under 2 Mbit/s, so the delay depends much on the seed.
  const lossy = Array.from({ length: 10 }, (_, seed) => delay({ mbps: 5, loss: 0.03 }, seed));
  expect(Math.min(...lossy)).toBeLessThan(854);
  expect(Math.max(...lossy)).toBeGreaterThan(854);
});
