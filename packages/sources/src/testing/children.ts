import { readFileSync } from "node:fs";

/** The IDs of the processes that `parent` started. Linux only. */
export function childProcesses(parent: number = process.pid): number[] {
  return readFileSync(`/proc/${parent}/task/${parent}/children`, "utf8")
    .split(" ")
    .filter(Boolean)
    .map(Number);
}
