import { MOST_TRACE_ENTRIES, type Trace, traceEntryFault } from "./trace.ts";

/** Characters of a faulty line that an error repeats. */
const MOST_QUOTED = 24;
/** A space must follow the sign, so that a spreadsheet's #N/A does not vanish. */
const COMMENT = /#(\s.*|$)/s;

/**
 * Reads Mahimahi's format, a millisecond on each line. Blank lines and comments are skipped.
 * Throws a RangeError that names the faulty line.
 */
export function parseTrace(text: string): Trace {
  const trace: number[] = [];
  let line = 0;
  let lastEntryLine = 0;
  for (const [, content = ""] of text.matchAll(/([^\r\n]*)(?:\r\n|\n|\r|$)/g)) {
    line++;
    const entry = content.replace(COMMENT, "").trim();
    if (entry === "") continue;
    // Digits alone: "1.000" and "1,000" could each be one or a thousand.
    const time = /^\d+$/.test(entry) ? Math.min(Number(entry), Number.MAX_SAFE_INTEGER) : undefined;
    const fault = traceEntryFault(time, trace.at(-1) ?? 0);
    if (fault) throw new RangeError(`line ${line}: ${quoted(entry)} ${fault}`);
    if (trace.push(time as number) > MOST_TRACE_ENTRIES)
      throw new RangeError(`line ${line}: a trace has ${MOST_TRACE_ENTRIES} times at most`);
    lastEntryLine = line;
  }
  if (trace.length === 0) throw new RangeError("it has no times; write a millisecond on each line");
  if (trace.at(-1) === 0)
    throw new RangeError(`line ${lastEntryLine}: the last time is where the trace loops, so it cannot be 0`);
  return trace;
}

/** Spells out what is not plain ASCII, which may be invisible or pass for a digit. */
function quoted(entry: string): string {
  const shown = entry
    .slice(0, MOST_QUOTED)
    .replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `"${shown}${entry.length > MOST_QUOTED ? "..." : ""}"`;
}
