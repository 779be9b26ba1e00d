import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { type UdpLinkOptions, udpLink } from "./udp-link.ts";

async function socket() {
  const opened = createSocket("udp4").bind(0, "127.0.0.1");
  onTestFinished(() => void opened.close());
  await once(opened, "listening");
  return opened;
}

async function linkToEcho(options: UdpLinkOptions) {
  const echo = await socket();
  echo.on("message", (packet, from) => echo.send(packet, from.port, from.address));
  const link = await udpLink({ target: echo.address().port, ...options });
  onTestFinished(() => link.close());
  const ask = async (text: string) => {
    const client = await socket();
    client.send(text, link.port, "127.0.0.1");
    return String((await once(client, "message"))[0]);
  };
  return { link, ask };
}

test("each client gets its own answers, no sooner than the delay allows", async () => {
  const { link, ask } = await linkToEcho({ down: { delayMs: 20 } });
  const started = performance.now();
  expect(await Promise.all(["a", "b", "c"].map(ask))).toEqual(["a", "b", "c"]);
  expect(performance.now() - started).toBeGreaterThanOrEqual(40);
  expect(link.clients).toBe(3);
});

test("loss can be turned on and off while it runs", async () => {
  const { link, ask } = await linkToEcho({ down: { loss: 1 } });
  const lost = ask("lost");
  await vi.waitFor(() => expect(link.down.between().lost).toBe(1));
  link.down.configure({ loss: 0 });
  expect(await Promise.race([lost, ask("through")])).toBe("through");
});

test("keeps no more than maxClients", async () => {
  const { link, ask } = await linkToEcho({ maxClients: 2 });
  for (const text of "abcde") expect(await ask(text)).toBe(text);
  expect(link.clients).toBe(2);
});

test("names a port in use", async () => {
  const { port } = (await socket()).address();
  await expect(udpLink({ port })).rejects.toThrow(`cannot listen on UDP port ${port}: it is in use`);
});
