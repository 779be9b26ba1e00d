import type { Micros } from "@weir/dccp";
import { readUint, writeUint } from "./integers.ts";

const HEADER_SIZE = 6;
const AGE_UNIT: Micros = 100;
const MISSING = 0xffff;
/** As many as fit in one DCCP option. */
export const MAX_REPORTED = 123;

/** When each of the latest video packets arrived. The sender works out loss, delay and rate from it. */
export interface ArrivalReport {
  /** The highest sequence number received, modulo 2^16. */
  readonly newest: number;
  /** The receiver's clock, modulo 2^32. */
  readonly time: Micros;
  /** How long before `time` each packet came, newest first; `undefined` if it has not. */
  readonly ages: readonly (Micros | undefined)[];
}

export function writeReport(report: ArrivalReport): Uint8Array {
  const bytes = new Uint8Array(HEADER_SIZE + 2 * report.ages.length);
  writeUint(bytes, 0, 2, report.newest);
  writeUint(bytes, 2, 4, Math.floor(report.time));
  report.ages.forEach((age, i) => {
    const field = age === undefined ? MISSING : Math.min(MISSING - 1, Math.round(age / AGE_UNIT));
    writeUint(bytes, HEADER_SIZE + 2 * i, 2, field);
  });
  return bytes;
}

export function readReport(bytes: Uint8Array): ArrivalReport | undefined {
  if (bytes.length < HEADER_SIZE + 2 || bytes.length % 2 !== 0) return undefined;
  const ages: (Micros | undefined)[] = [];
  for (let offset = HEADER_SIZE; offset < bytes.length; offset += 2) {
    const field = readUint(bytes, offset, 2);
    ages.push(field === MISSING ? undefined : field * AGE_UNIT);
  }
  return { newest: readUint(bytes, 0, 2), time: readUint(bytes, 2, 4), ages };
}
