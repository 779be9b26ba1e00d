import type { Micros, Random } from "../units.ts";
import { OptionType, type OptionWriter } from "../wire/options.ts";
import {
  APPROVERS,
  decodeQuickStart,
  forward,
  INITIAL_TTL,
  type QuickStartApprover,
  QuickStartFunction,
  type QuickStartOption,
  writeQuickStart,
} from "./option.ts";

/** The receiver's side of Quick-Start (RFC 5634 §2.2), behind its own approver. */
export class QuickStartResponder {
  #response: QuickStartOption | undefined;
  readonly #ingress: QuickStartApprover | undefined;
  readonly #random: Random;

  constructor(ingress: QuickStartApprover | undefined, random: Random) {
    this.#ingress = ingress;
    this.#random = random;
  }

  /** True for a request, which needs a prompt Ack whatever the answer. */
  receive(data: Uint8Array, now: Micros): boolean {
    const option = decodeQuickStart(data);
    if (option.function !== QuickStartFunction.Request) return false;
    const request = forward(option, this.#ingress, this.#random, now);
    this.#response = request && { ...request, ttl: (INITIAL_TTL - APPROVERS - request.ttl) & 255 };
    return true;
  }

  write(writer: OptionWriter): void {
    if (this.#response && writeQuickStart(writer, OptionType.QuickStartResponse, this.#response)) {
      this.#response = undefined;
    }
  }
}
