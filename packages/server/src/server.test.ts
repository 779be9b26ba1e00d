import { expect, onTestFinished, test } from "vitest";
import type { ServerOptions } from "./options.ts";
import { createServer } from "./server.ts";

async function serve(options: ServerOptions = {}) {
  const server = await createServer({ port: 0, log: "silent", ...options });
  onTestFinished(() => server.close());
  return server;
}

test("a host name that starts like a loopback address is public, so publishing is closed", async () => {
  const { url } = await serve({ announce: "127.example.invalid" });
  expect((await fetch(`${url}/whip/live`, { method: "POST" })).status).toBe(401);
});

test("a hook that never answers holds a WHIP request only for the time to authenticate", async () => {
  const { url } = await serve({ authorize: () => new Promise(() => {}), limits: { authTimeoutMs: 20 } });
  const response = await fetch(`${url}/whip/live`, { method: "POST" });
  expect([response.status, await response.text()]).toEqual([503, "not authenticated within 20 ms\n"]);
});

test("a drain that would never end is refused", async () => {
  const server = await serve();
  for (const drainMs of [Number.NaN, Infinity, -1])
    await expect(server.close({ drainMs })).rejects.toThrow("drainMs must be");
});

test("an end listener that throws does not keep the port open", async () => {
  const server = await serve();
  server.broadcast("live").on("end", () => {
    throw new Error("oops");
  });
  await server.close();
  await serve({ port: server.port });
});
