import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { secretOf } from "./flags.ts";

const secret = "0123456789abcdef".repeat(2);

function read(bytes: Buffer) {
  const folder = mkdtempSync(join(tmpdir(), "weir-secret-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const secretFile = join(folder, "secret");
  writeFileSync(secretFile, bytes);
  return secretOf({ secretFile });
}

test("a secret file gives the same secret however it was saved, or is refused", () => {
  const text = `\ufeff${secret} \r\n\r\n`;
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ])
    expect(read(bytes)).toBe(secret);
  expect(() => read(Buffer.from(secret, "utf16le"))).toThrow("save it as UTF-8");
  expect(() => read(Buffer.from(`é${secret}`, "latin1"))).toThrow("save it as UTF-8");
});
