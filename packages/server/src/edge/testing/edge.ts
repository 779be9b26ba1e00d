import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ownAddresses } from "../addresses.ts";
import { DAY } from "../identity.ts";
import { type EdgeHandlers, type EdgeOptions, listen } from "../listen.ts";
import { makeIdentity } from "../self-made.ts";

export const loopbackNames = ["localhost", "127.0.0.1", ...(ownAddresses().includes("::1") ? ["[::1]"] : [])];

export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "weir-test-"));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** A user's own certificate, self-signed, in two files. */
export async function certificateFiles(days = 90, directory = scratchDirectory()) {
  const identity = await makeIdentity(Date.now() - DAY, Date.now() + days * DAY);
  const paths = { cert: join(directory, "cert.pem"), key: join(directory, "key.pem") };
  writeFileSync(paths.cert, identity.cert);
  writeFileSync(paths.key, identity.key);
  return { identity, paths, directory };
}

/** An edge on a free port, closed when the test ends. */
export async function startEdge(options: Partial<EdgeOptions> = {}, handlers: Partial<EdgeHandlers> = {}) {
  const logged: string[] = [];
  const write = (fields: object, message: string) => logged.push(`${message} ${JSON.stringify(fields)}`);
  const edge = await listen(
    { port: 0, log: { debug: write, info: write, warn: write, error: write }, ...options },
    {
      admit: () => undefined,
      onCarrier() {},
      onRequest: (_, response) => response.end("other"),
      ...handlers,
    },
  );
  onTestFinished(() => edge.close());
  return { ...edge, logged };
}
