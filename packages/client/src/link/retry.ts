import type { ErrorCode } from "@weir/session";

/** Trying again would give the same answer. */
const FINAL: readonly ErrorCode[] = ["unauthorized", "version", "unsupported", "bad-message"];
/** The path or the server went away, and is expected back. */
const PASSING: readonly ErrorCode[] = ["network", "timeout", "draining", "overloaded"];

export type Outlook = "final" | "passing" | "lasting";

/** Any other code, such as "not-found" for a stream that has yet to start, is worth showing and worth a slow retry. */
export function outlookOf(code: ErrorCode): Outlook {
  if (FINAL.includes(code)) return "final";
  return PASSING.includes(code) ? "passing" : "lasting";
}

/** Milliseconds before the next try. The jitter keeps a crowd from coming back at one instant. */
export function backOff(outlook: Outlook, code: ErrorCode, failures: number, random: number): number {
  // Each try costs a server that is full a handshake.
  const [first, most] = code === "overloaded" ? [2000, 16_000] : [outlook === "passing" ? 125 : 1000, 3000];
  return Math.min(most, first * 2 ** failures) * (0.5 + random / 2);
}
