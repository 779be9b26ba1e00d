import { readFileSync } from "node:fs";

/** Reads UTF-8, or the UTF-16 that Windows tools write. Throws on anything else. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    // UTF-16 with no byte-order mark passes for UTF-8 full of zeros.
    if (!text.includes("\0")) return text;
  } catch {}
  throw new Error("it is not UTF-8 text; save it as UTF-8");
}
