import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { ROOT } from "../support/index.ts";

test("weir link relays, takes new settings as it runs, and sums up when stopped", async () => {
  const [echo, client] = [createSocket("udp4"), createSocket("udp4")];
  echo.on("message", (packet, from) => echo.send(packet, from.port, from.address));
  await once(echo.bind(0, "127.0.0.1"), "listening");
  const flags = ["--target", String(echo.address().port), "--interactive", "--interval", "0.2"];
  const link = spawn(process.execPath, [
    "-C",
    "weir-source",
    join(ROOT, "apps/cli/src/main.ts"),
    "link",
    ...flags,
  ]);
  onTestFinished(() => {
    link.kill("SIGKILL");
    echo.close();
    client.close();
  });
  let output = "";
  for (const stream of [link.stdout, link.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  const printed = (pattern: RegExp) => vi.waitUntil(() => pattern.exec(output), { timeout: 20_000 });

  const port = Number((await printed(/Relaying UDP 127\.0\.0\.1:(\d+) /))[1]);
  client.send("hello", port, "127.0.0.1");
  expect(String((await once(client, "message"))[0])).toBe("hello");

  link.stdin.write("--loss lots\n--loss 100\n");
  await printed(/weir: option '--loss <percent>' argument 'lots' is invalid/);
  await printed(/set .*"loss":1/);
  const sending = setInterval(() => client.send("lost", port, "127.0.0.1"), 20);
  await printed(/down .* [1-9]\d* lost \| up/).finally(() => clearInterval(sending));

  link.kill("SIGINT");
  expect(await once(link, "close")).toEqual([0, null]);
  expect(output).toMatch(/\| down .*\| +0 \| +[1-9]\d* \|\n/);
});
