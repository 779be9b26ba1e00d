import type { BytesPerSecond, Micros, Random } from "../units.ts";
import { readUint } from "../wire/integers.ts";
import type { OptionWriter } from "../wire/options.ts";
import { QUICK_START_SIZE } from "../wire/received-options.ts";

/** Plays a router's part in Quick-Start: gives the rate it allows, or 0 to refuse. */
export type QuickStartApprover = (requested: BytesPerSecond, now: Micros) => BytesPerSecond;

export const QuickStartFunction = { Request: 0, Report: 8 } as const;
/** A carrier has no IP TTL to show, so a request starts with this one and each approver takes 1 off. */
export const INITIAL_TTL = 64;
export const APPROVERS = 2;
export const NONCE_SPACE = 2 ** 30;
const MAX_CODE = 15;

/** The body that Request and Report (RFC 4782 §3.1) share with the Response (RFC 5634 §2.2.1). */
export interface QuickStartOption {
  function: number;
  rateCode: number;
  /** QS TTL in a Request, TTL Diff in a Response. */
  ttl: number;
  nonce: number;
}

/** RFC 4782 Table 1: 40,000 × 2^N bit/s. */
export function rateOf(code: number): BytesPerSecond {
  return code === 0 ? 0 : 5000 * 2 ** code;
}

export function codeAtMost(rate: BytesPerSecond): number {
  let code = 0;
  while (code < MAX_CODE && rateOf(code + 1) <= rate) code++;
  return code;
}

export function codeAtLeast(rate: BytesPerSecond): number {
  const code = codeAtMost(rate);
  return rateOf(code) < rate ? Math.min(code + 1, MAX_CODE) : code;
}

/** The part of the nonce that no approver of `rateCode` has reason to touch (RFC 4782 §3.4). */
export function nonceMask(rateCode: number): number {
  return 4 ** rateCode - 1;
}

export function decodeQuickStart(data: Uint8Array): QuickStartOption {
  const first = data[0] as number;
  return {
    function: first >> 4,
    rateCode: first & 15,
    ttl: data[1] as number,
    nonce: readUint(data, 2, 4) >>> 2,
  };
}

export function writeQuickStart(writer: OptionWriter, type: number, option: QuickStartOption): boolean {
  if (!writer.open(type, QUICK_START_SIZE)) return false;
  writer.append(1, (option.function << 4) | option.rateCode);
  writer.append(1, option.ttl);
  writer.append(4, option.nonce * 4);
  return true;
}

/** One router's work (RFC 4782 §3.3). Gives undefined when the request ends here. */
export function forward(
  request: QuickStartOption,
  approver: QuickStartApprover | undefined,
  random: Random,
  now: Micros,
): QuickStartOption | undefined {
  if (request.rateCode === 0) return undefined;
  const allowed = approver ? codeAtMost(approver(rateOf(request.rateCode), now)) : MAX_CODE;
  const rateCode = Math.min(request.rateCode, allowed);
  if (rateCode === 0) return undefined;
  const stepsDown = nonceMask(request.rateCode) ^ nonceMask(rateCode);
  const nonce = (request.nonce & ~stepsDown) | (Math.floor(random() * NONCE_SPACE) & stepsDown);
  return { function: request.function, rateCode, ttl: (request.ttl - 1) & 255, nonce };
}
