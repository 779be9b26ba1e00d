import { readFileSync } from "node:fs";

/** Assumed where the system does not say. Node raises its own limit as far as it may. */
const USUAL_LIMIT = 10_240;

/** How many files and sockets this process may have open. */
export function descriptorLimit(): number {
  try {
    return Number(
      /^Max open files +(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"))?.[1] ?? USUAL_LIMIT,
    );
  } catch {
    return USUAL_LIMIT;
  }
}
