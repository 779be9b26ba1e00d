import { type CcidSender, DEFAULT_RTT, HEADER_SIZE } from "../ccid/types.ts";
import {
  codeAtLeast,
  codeAtMost,
  decodeQuickStart,
  forward,
  INITIAL_TTL,
  NONCE_SPACE,
  nonceMask,
  type QuickStartApprover,
  QuickStartFunction,
  type QuickStartOption,
  rateOf,
  writeQuickStart,
} from "../quick-start/option.ts";
import type { QuickStartPeriod } from "../quick-start/period.ts";
import type { BytesPerSecond, Micros, Random } from "../units.ts";
import { OptionType, type OptionWriter } from "../wire/options.ts";

/** A grant ends as "done" if data was sent under it, and as "unused" if none was. */
export type QuickStartPhase = "off" | "requested" | "mode" | "validation" | "done" | "unused" | "refused";

/** RFC 5634 §2.1.1. */
const INITIAL_INTERVAL: Micros = 6e6;
const MAX_INTERVAL: Micros = 64e6;

interface Outstanding {
  /** As we made it, before any approver. */
  original: QuickStartOption;
  /** As it left, after our own approver. */
  sent: QuickStartOption;
  /** Of the first packet that carried it. */
  index: number;
  congestionEvents: number;
}

/** The sender's side of Quick-Start, up to the point where its CCID takes the rate (RFC 5634 §2). */
export class QuickStartRequester {
  /** Headers included. */
  approvedRate: BytesPerSecond = 0;
  /** A Request or Report for the next packet. */
  #toSend: QuickStartOption | undefined;
  #outstanding: Outstanding | undefined;
  #result: "off" | "approved" | "refused" = "off";
  /** What the CCID made of the latest grant, kept after it ends. */
  #period: QuickStartPeriod | undefined;
  #interval: Micros | undefined;
  #requestedAt: Micros = Number.NEGATIVE_INFINITY;
  #deferredUntil: Micros = Number.NEGATIVE_INFINITY;
  #ceased = false;
  readonly #sender: CcidSender;
  readonly #egress: QuickStartApprover | undefined;
  readonly #maxWait: Micros;
  readonly #random: Random;

  constructor(sender: CcidSender, egress: QuickStartApprover | undefined, maxWait: Micros, random: Random) {
    this.#sender = sender;
    this.#egress = egress;
    this.#maxWait = maxWait;
    this.#random = random;
  }

  get phase(): QuickStartPhase {
    if (this.#outstanding) return "requested";
    if (this.#result !== "approved") return this.#result;
    return this.#sender.quickStart?.phase ?? (this.#period?.used ? "done" : "unused");
  }

  get pending(): boolean {
    return this.#toSend !== undefined;
  }

  /** `rate` counts payload. False if the RFC allows no request now, or none that would help. */
  request(rate: BytesPerSecond, now: Micros): boolean {
    const sender = this.#sender;
    const notBefore = Math.max(this.#requestedAt + (this.#interval ?? 0), this.#deferredUntil);
    if (this.#ceased || now < notBefore || sender.quickStart) return false;
    const withHeaders = 1 + HEADER_SIZE / sender.segmentSize;
    const rateCode = Math.min(codeAtLeast(rate * withHeaders), codeAtMost(sender.quickStartCeiling));
    if (rateCode === 0) return false;
    if (sender.rtt !== undefined && rateOf(rateCode) <= sender.allowedRate * withHeaders) return false;

    this.#requestedAt = now;
    this.#interval = this.#interval
      ? Math.max(2 * this.#interval, 4 * (sender.rtt ?? DEFAULT_RTT))
      : INITIAL_INTERVAL;
    this.approvedRate = 0;
    this.#result = "refused";
    const original = {
      function: QuickStartFunction.Request,
      rateCode,
      ttl: Math.floor(this.#random() * 256),
      nonce: Math.floor(this.#random() * NONCE_SPACE),
    };
    this.#toSend = forward(original, this.#egress, this.#random, now);
    const { congestionEvents } = sender;
    this.#outstanding = this.#toSend && {
      original,
      sent: this.#toSend,
      index: Number.POSITIVE_INFINITY,
      congestionEvents,
    };
    this.#ceased = this.#interval > MAX_INTERVAL;
    return true;
  }

  /** The next packet carries an unanswered request again. Our approver is not asked twice. */
  repeat(): void {
    this.#toSend ??= this.#outstanding?.sent;
  }

  /** Unless repeated, neither a Request nor a Report is sent twice. */
  write(writer: OptionWriter, index: number): void {
    if (!this.#toSend || !writeQuickStart(writer, OptionType.QuickStart, this.#toSend)) return;
    this.#toSend = undefined;
    if (this.#outstanding) this.#outstanding.index = Math.min(this.#outstanding.index, index);
  }

  /** An acknowledgement of the request that has no valid Response is a refusal (RFC 4782 §4.4). */
  onAck(ack: number, response: Uint8Array | undefined, now: Micros): void {
    const request = this.#outstanding;
    if (!request || ack < request.index) return;
    this.#outstanding = undefined;
    const rateCode = response ? approvedCode(request, decodeQuickStart(response)) : 0;
    this.#toSend = { function: QuickStartFunction.Report, rateCode, ttl: 0, nonce: request.original.nonce };
    if (rateCode === 0) return;
    this.approvedRate = rateOf(rateCode);
    this.#result = "approved";
    this.#interval = INITIAL_INTERVAL;
    this.#ceased = false;
    if (this.#sender.congestionEvents === request.congestionEvents) {
      this.#sender.onQuickStartApproved(this.approvedRate, this.#maxWait, now);
    }
    this.#period = this.#sender.quickStart;
  }

  /** §2.8: a Reset answered our DCCP-Request. True if that is worth repeating without Quick-Start. */
  onRequestReset(): boolean {
    if (!this.#outstanding) return false;
    this.#outstanding = undefined;
    this.#ceased = true;
    return true;
  }

  /** §2.6. What the old path approved says nothing of the new one. */
  onPathChange(now: Micros): void {
    this.#outstanding = undefined;
    this.#toSend = undefined;
    this.#interval &&= INITIAL_INTERVAL;
    if (now - this.#requestedAt >= INITIAL_INTERVAL)
      this.#deferredUntil = now + this.#random() * INITIAL_INTERVAL;
  }
}

/** RFC 4782 §4.4. The nonce alone would let one guess in four undo a step that our approver took off. */
function approvedCode({ original, sent }: Outstanding, response: QuickStartOption): number {
  const everyHopAgreed = response.ttl === ((INITIAL_TTL - original.ttl) & 255);
  const nonceMatches = ((response.nonce ^ original.nonce) & nonceMask(response.rateCode)) === 0;
  return everyHopAgreed && nonceMatches && response.rateCode <= sent.rateCode ? response.rateCode : 0;
}
